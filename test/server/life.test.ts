import { once } from 'node:events';
import { createServer } from 'node:http';
import { midtrans } from 'pay-elements/providers/midtrans';
import { simulated } from 'pay-elements/sandbox';
import { createPayServer, definePayServer } from 'pay-elements/server';
import { sqlite } from 'pay-elements/stores/sqlite';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { temporaryFile } from '../stores/databases.js';
import { MONEY, openBank, PAID } from '../support/bank.js';
import { HOUR, MINUTE } from '../support/time.js';

const order = { orderId: 'INV-1', ...MONEY };
const CLOSED = /has been closed/;
const never = new Promise<never>(() => undefined);
const provider = await simulated('midtrans');

let shops = 0;
/** Gives a way to make definitions of one new shop, and what they log. */
function newShop() {
  const publicUrl = `http://127.0.0.1/shop-${++shops}`;
  const lines: string[] = [];
  const write = (_, message) => lines.push(message);
  const options = (more = {}) => ({
    publicUrl,
    providers: [provider],
    store: sqlite(':memory:'),
    logger: { info() {}, warn: write, error: write },
    ...more,
  });
  function define(more: () => any = () => ({})) {
    const pay = definePayServer(async () => options(await more()));
    onTestFinished(pay.close);
    return pay;
  }
  return { define, options, lines };
}

function gate() {
  let open!: () => void;
  return { opened: new Promise<void>((resolve) => (open = resolve)), open };
}

function quietConsole() {
  const error = vi.spyOn(console, 'error').mockImplementation(() => undefined);
  onTestFinished(() => error.mockRestore());
  return error;
}

function fakeTimers() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
}

describe('a server that cannot start, at the root of an app with a catch-all', () => {
  async function statuses(pay, paths: string[]) {
    quietConsole();
    const server = createServer((request, response) =>
      pay.node(request, response, () => response.end()),
    ).listen(0, '127.0.0.1');
    onTestFinished(() => server.close().closeAllConnections());
    await once(server, 'listening');
    const post = (path) =>
      fetch(`http://127.0.0.1:${server.address().port}${path}`, { method: 'POST' });
    return Promise.all(paths.map(async (path) => (await post(path)).status));
  }
  const PATHS = ['/pay/webhooks/midtrans', '/webhooks/github', '/about?to=/webhooks/x'];

  it('refuses its own path when its options are refused', async () => {
    const pay = newShop().define(() => ({ publicUrl: 'http://127.0.0.1/pay/', providers: [] }));
    expect(await statuses(pay, PATHS)).toEqual([503, 200, 200]);
  });

  it('refuses every webhook when it has no options, or was closed before it made any', async () => {
    const [failing, closed] = [newShop().define(() => Promise.reject('no')), newShop().define()];
    await closed.close();
    for (const pay of [failing, closed])
      expect(await statuses(pay, PATHS)).toEqual([503, 503, 200]);
  });
});

describe('start, close and reload in any order', () => {
  it('start rejects once the shop is closed, by this copy or another', async () => {
    const { define } = newShop();
    const [first, second, unused] = [define(), define(), define()];
    await Promise.all([first.start(), second.start()]);
    await first.close();
    for (const pay of [first, second, unused]) await expect(pay.start()).rejects.toThrow(CLOSED);
  });

  it('a call just after close opens nothing', async () => {
    const options = vi.fn(() => ({}));
    const pay = newShop().define(options);
    const closed = pay.close();
    await expect(pay.createSession(order)).rejects.toThrow(CLOSED);
    await closed;
    expect(options).not.toHaveBeenCalled();
  });

  it('a definition made while close is under way gets a server that runs', async () => {
    const { define } = newShop();
    const store = sqlite(temporaryFile());
    const old = define(() => ({ store }));
    const { id } = await old.createSession(order);
    const closed = old.close();
    const next = define(() => ({ store }));
    await Promise.all([closed, next.start()]);
    expect((await next.getSession(id))?.status).toBe('open');
    await expect(old.stats()).rejects.toThrow(CLOSED);
  });

  it('close stops a start that another copy has under way', async () => {
    const { define } = newShop();
    const { opened, open } = gate();
    const [slow, other] = [define(() => opened), define()];
    const started = slow.start();
    await other.close();
    open();
    await expect(started).rejects.toThrow(CLOSED);
  });

  it('close says so when it cannot tell which server is its own', async () => {
    const error = quietConsole();
    const { define } = newShop();
    await define().start();
    await define(() => Promise.reject(new Error('typo'))).close();
    expect(error.mock.calls).toEqual([[expect.stringMatching(/may still run.*typo/)]]);
  });

  it('a closed server refuses calls, though another keeps its store open', async () => {
    const bank = await openBank();
    await bank.another();
    await bank.pay.close();
    await expect(bank.pay.createSession(order)).rejects.toThrow(CLOSED);
    await expect(bank.pay.runJobs()).rejects.toThrow(CLOSED);
  });

  it('a server that starts while the last one closes their store has it open', async () => {
    const store = sqlite(temporaryFile());
    const options = newShop().options({ store });
    const [reached, allowed, close] = [gate(), gate(), store.close.bind(store)];
    store.close = () => (reached.open(), allowed.opened.then(close));
    const closed = (await createPayServer(options)).close();
    await reached.opened;
    const starting = createPayServer(options);
    setTimeout(allowed.open, 100);
    const [next] = await Promise.all([starting, closed]);
    onTestFinished(next.close);
    expect((await next.createSession(order)).status).toBe('open');
  });

  it('reloads end the watches of the servers that they retire', async () => {
    const { define, options } = newShop();
    const store = sqlite(':memory:');
    const watch = vi.spyOn(store, 'watch');
    const pay = define(() => ({ store }));
    const { token } = await pay.createSession(order);
    const headers = { authorization: `Bearer ${token}` };
    const stream = await pay.fetch(
      new Request(`${options().publicUrl}/session/events`, { headers }),
    );
    await stream.body!.getReader().read();
    await expect.poll(() => watch.mock.calls.length).toBe(1);
    await define().start();
    expect(watch.mock.calls[0][0].signal?.aborted).toBe(true);
  });
});

describe('options that hang', () => {
  it('are asked for again', async () => {
    fakeTimers();
    const started = newShop().define(vi.fn().mockReturnValueOnce(never)).start();
    await vi.advanceTimersByTimeAsync(5000);
    await expect(started).resolves.toBeUndefined();
  });

  it('fail the call after a minute, and not the next', async () => {
    fakeTimers();
    const options = vi.fn().mockReturnValue(never);
    const pay = newShop().define(options);
    const failure = pay.start().catch((error) => error.message);
    await vi.advanceTimersByTimeAsync(60_000);
    expect(await failure).toMatch(/gave no options in 60 s/);
    options.mockReturnValue({});
    expect((await pay.createSession(order)).status).toBe('open');
  });
});

describe('two shops in a process', () => {
  it('the healthy one never makes the options of one that is known to be another', async () => {
    const healthy = newShop().define();
    await healthy.start();
    const store = sqlite(':memory:');
    store.open = () => Promise.reject(new Error('down'));
    const options = vi.fn(() => ({ store }));
    await expect(newShop().define(options).start()).rejects.toThrow(/down/);
    options.mockClear();
    await healthy.stats();
    expect(options).not.toHaveBeenCalled();
  });

  it('a takeover is warned of if the store is another, and a reload that renames the shop is not', async () => {
    const { define, lines } = newShop();
    const [a, b] = [temporaryFile(), temporaryFile()];
    const take = (path, name) =>
      define(() => ({ store: sqlite(path), merchant: { name } })).start();
    await take(a, 'Kopi');
    await take(a, 'Kopi Baru');
    expect(lines).toEqual([]);
    await take(b, 'Buku');
    expect(lines).toEqual([expect.stringMatching(/taken this shop over/)]);
  });
});

describe('a copy of the live store', () => {
  const STAGING = { publicUrl: 'https://staging.example/pay' };
  const DANGER = /If it is a copy.*ships live orders again and cancels live account numbers/;

  it.each([undefined, 'kopi'])('is warned of at each start, with shopId %s', async (shopId) => {
    const bank = await openBank({ livemode: true }, { shopId });
    for (const more of [{}, { shopId: 'kopi' }, { shopId: 'kopi' }])
      await bank.another({ ...STAGING, ...more });
    expect(bank.logged(DANGER)).toHaveLength(3);
  });

  it('is not suspected at the addresses where the shop has adopted its store', async () => {
    const bank = await openBank({ livemode: true }, { shopId: 'kopi' });
    const others = ['b', 'c'].map((name) => ({ publicUrl: `https://${name}.example/pay` }));
    for (const other of others) await bank.another({ ...other, adoptStore: true });
    for (const each of [{}, ...others]) await bank.another(each);
    expect(bank.logged(DANGER)).toEqual([]);
  });

  it('ships nothing and reaches no live account on test keys, and takes test orders', async () => {
    const bank = await openBank({ livemode: true });
    const [paid, open] = [await bank.order(), await bank.order({ expiresIn: 600 })];
    await bank.post({ reference: paid.reference, confirmed: true, ...PAID });
    const sandbox = await openBank();
    await bank.restart({ ...STAGING, providers: [sandbox.provider], adoptStore: true });
    await bank.restart({ ...STAGING, providers: [sandbox.provider] });
    await bank.advance(20 * MINUTE);
    await bank.advance(24 * HOUR);
    expect([await paid.status(), await open.status()]).toEqual(['paid', 'expired']);
    expect([bank.events, bank.calls('cancel'), bank.calls('status')]).toEqual([[], [], []]);
    expect((await bank.pay.listFailedEvents())[0].lastError).toMatch(/of real money/);
    await (await bank.order()).hear(PAID);
    expect(bank.events).toMatchObject([{ type: 'session.paid', livemode: false }]);
  });
});

describe('unknown options', () => {
  const warningsOf = async (providers) => {
    const { options, lines } = newShop();
    await (await createPayServer(options({ providers }))).close();
    return lines;
  };

  it.each('midtrans xendit singapay monxa wayl sxpay paylater stripe tripay duitku'.split(' '))(
    'of %s are named at the start, and known ones are not',
    async (id: any) => {
      expect(await warningsOf([await simulated(id)])).toEqual([]);
      expect(await warningsOf([await simulated(id, { timeout: 1 } as any)])).toEqual([
        expect.stringContaining(`ignored by ${id}: "timeout"`),
      ]);
    },
  );

  it('are found inside a group', async () => {
    const googlePay = { merchantName: 'Kopi', merchantID: '1' };
    const options = { serverKey: 'key', clientKey: 'key', environment: 'sandbox', googlePay };
    expect(await warningsOf([midtrans(options as any)])).toEqual([
      expect.stringContaining('"googlePay.merchantID"'),
    ]);
  });

  it('of a call are named once, and the call goes on', async () => {
    const bank = await openBank();
    const items = [1, 2].map(() => ({ name: 'Cup', price: 75000, qty: 1 }));
    await bank.order({ items });
    const { id } = await bank.order({ items }, null);
    const pay: any = bank.pay;
    await pay.startAttempt(id, { method: 'qris', phone: '0812', details: { saved: true } });
    expect((await pay.cancel(id, { reason: 'x' })).status).toBe('canceled');
    expect(bank.logs.map(({ message }) => /ignored by (.*)\. /.exec(message)?.[1])).toEqual([
      'items: "qty"',
      'startAttempt: "phone", "details.saved"',
      'cancel: "reason"',
    ]);
  });
});

it.each([
  ['a', 'a parcel for Anand has failed', 'a parcel for Anand has failed'],
  ['Ana', 'Ana, not Anand', '[hidden], not Anand'],
  ['J. (Jo)', 'no J. (Jo) here', 'no [hidden] here'],
  ['王伟', '找不到王伟的订单', '找不到[hidden]的订单'],
])('a log hides the name %s only where it is one', async (name, message, logged) => {
  const bank = await openBank({}, { onEvent: () => Promise.reject(new Error(message)) });
  await bank.paidOrder({ customer: { name } });
  expect(bank.logs[0].error).toBe(logged);
});
