import fc from 'fast-check';
import { expect, it } from 'vitest';
import { HOUR, MINUTE } from '../support/shop.js';
import { perform } from './perform.js';
import { checkAcknowledged, checkAlways, checkBooks, checkStopped } from './rules.js';
import { search } from './search.js';
import { afterSale, afterStrayMoney, story, type Act, type Story } from './steps.js';
import { openWorld, type World } from './world.js';

const DAY = 24 * HOUR;

async function pass(world: World, ...waits: number[]) {
  for (const ms of waits) {
    world.wait(ms);
    await world.runJobs();
  }
}

/** Plays a story, and gives the types of the events and the resolutions that came of it. */
async function play(told: Story) {
  const world = await openWorld(told);
  const views = new Map();
  const check = async (...checks: ((world: World, views) => Promise<void>)[]) => {
    for (const each of checks) await each(world, views);
    if (world.broken.length > 0) throw new Error([...new Set(world.broken)].join('\n'));
  };
  try {
    await perform(world, { name: 'start', order: 'A', server: 0, dearer: false, expiresIn: 1800 });
    let faulty = false;
    for (const { waitMs, acts, thenJobs } of told.turns) {
      world.wait(waitMs);
      await Promise.all(acts.map((act) => perform(world, act)));
      await (thenJobs ? world.runJobs() : world.idle());
      await check(checkAcknowledged, checkAlways);
      faulty ||= acts.some(({ name }) => name === 'fault');
      if (thenJobs && !faulty) await check(checkStopped);
      await world.idle();
    }

    world.sandbox.clearFaults();
    world.sandbox.dropWebhooks();
    world.handler.failures = 0;
    await pass(world, 3 * MINUTE, HOUR, 2 * HOUR);
    await check(checkAlways, checkStopped);
    await pass(world, DAY, DAY, DAY, DAY, 7 * DAY);
    await check(checkAlways, checkBooks);
    await pass(world, 45 * DAY, 45 * DAY, 45 * DAY);
    const resolutions = (await world.servers[0].listSessions()).sessions.flatMap(({ cases }) =>
      cases!.flatMap(({ resolution }) => resolution?.type ?? []),
    );

    const orders = new Set(world.sessions.map(({ orderId }) => orderId));
    const { sessions: left } = await world.servers[0].listSessions({ hasCases: true });
    for (const { id, cases } of left) {
      for (const each of cases!.filter(({ resolution }) => !resolution))
        await world.servers[0].dismiss(id, { caseId: each.id });
    }
    world.wait(1);
    const finished = await world.servers[0].prune({ olderThanDays: 0 });
    expect(finished, 'every job comes to an end').toBe(orders.size);
    const types = [...world.events.values()].map(
      (event: any) =>
        ['late', 'afterReversal', 'counted'].find((flag) => event[flag]) ??
        event.reason ??
        event.type,
    );
    return [...types, ...resolutions];
  } finally {
    await world.close();
  }
}

it(
  'keeps the rules, and the same books as the providers, whatever happens',
  async () => {
    const reached = new Set<string>();
    const property = fc.asyncProperty(story, async (told) => {
      for (const type of await play(told)) reached.add(type);
    });
    await fc.assert(property, search);

    // Stories that never got anywhere would pass too.
    expect([...reached]).toEqual(
      expect.arrayContaining([
        'session.paid',
        'session.expired',
        'session.canceled',
        'session.refunded',
        'duplicate',
        'amount_mismatch',
      ]),
    );
  },
  300_000 + search.numRuns * 2000,
);

const turn = (act: Act) => ({ acts: [act], waitMs: 0, thenJobs: true });

it(
  'keeps them through refunds that fail late, and disputes that are won and lost',
  async () => {
    const reached = new Set<string>();
    const method = fc.constantFrom('stripe' as const, 'stripe' as const, 'gopay' as const);
    const property = fc.asyncProperty(method, afterSale, async (method, told) => {
      const sale = [
        turn({ name: 'pick', order: 'A', server: 0, method }),
        turn({ name: 'pay', which: 0, webhook: 'send', tooLittle: false }),
      ];
      for (const type of await play({ ...told, turns: [...sale, ...told.turns] }))
        reached.add(type);
    });
    await fc.assert(property, search);
    expect([...reached]).toEqual(
      expect.arrayContaining(['session.reversed', 'afterReversal', 'counted']),
    );
  },
  300_000 + search.numRuns * 2000,
);

it(
  'keeps them while staff refund, confirm and dismiss, also against each other',
  async () => {
    const reached = new Set<string>();
    const method = fc.constantFrom('qris' as const, 'gopay' as const, 'va_bca' as const);
    const property = fc.asyncProperty(
      method,
      fc.boolean(),
      afterStrayMoney,
      async (method, tooLittle, told) => {
        const stray = [
          turn({ name: 'pick', order: 'A', server: 0, method }),
          ...(tooLittle ? [] : [turn({ name: 'cancel', order: 'A', server: 0, which: 0 })]),
          turn({ name: 'pay', which: 0, webhook: 'send', tooLittle }),
        ];
        for (const type of await play({ ...told, turns: [...stray, ...told.turns] }))
          reached.add(type);
      },
    );
    await fc.assert(property, search);
    expect([...reached]).toEqual(expect.arrayContaining(['refunded', 'confirmed', 'dismissed']));
  },
  300_000 + search.numRuns * 2000,
);

it('keeps them too in the ends that chance seldom reaches', async () => {
  const pick = (order: 'A' | 'B') => turn({ name: 'pick', order, server: 0, method: 'qris' });
  const latest = { which: 0, webhook: 'send' } as const;
  const pay = turn({ name: 'pay', ...latest, tooLittle: false });
  const turns = [
    pick('A'),
    turn({ name: 'end', ...latest, how: 'fail' }),
    pick('A'),
    { ...turn({ name: 'runJobs', server: 0 }), waitMs: HOUR },
    pay,
    turn({ name: 'reverse', ...latest }),
    turn({ name: 'start', order: 'B', server: 1, dearer: false, expiresIn: 600 }),
    pick('B'),
    turn({ name: 'cancel', order: 'B', server: 0, which: 0 }),
    pay,
  ];
  expect(await play({ jobs: 'inline', delays: [1], turns })).toEqual([
    'attempt.failed',
    'session.expired',
    'late',
    'session.reversed',
    'session.canceled',
    'after_cancel',
  ]);
});
