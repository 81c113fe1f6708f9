// pay-elements on node:http.
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadBuild } from '../support/builds.mjs';
import { providersFor } from '../support/orders.mjs';
import { listen, obey } from '../support/processes.mjs';

let store;
let pay;
let queries = 0;
const paid = new Set();

function countCalls(prototype, names) {
  for (const name of names) {
    const original = prototype[name];
    prototype[name] = function (...values) {
      queries += 1;
      return original.apply(this, values);
    };
  }
}

/** Counts at the driver, so that the queries which a store makes by itself are seen too. */
async function countQueries(kind) {
  if (kind === 'postgres') return countCalls((await import('pg')).Client.prototype, ['query']);
  const { default: Database } = await import('libsql');
  const statement = new Database(':memory:').prepare('SELECT 1');
  countCalls(Object.getPrototypeOf(statement), ['get', 'all', 'run']);
}

obey({
  async start({ database, keys, allowedOrigins, jobs, counting, release }) {
    const build = await loadBuild(release);
    if (counting) await countQueries(database.kind);
    store = build[database.kind](database.location);
    pay = await build.createPayServer({
      publicUrl: 'https://shop.example/pay',
      providers: providersFor(keys, build),
      store,
      allowedOrigins,
      jobs,
      onEvent: ({ type, session }) => type === 'session.paid' && paid.add(session.id),
    });
    return listen(
      createServer(async (request, response) => {
        if (request.url !== '/sessions') return pay.node(request, response);
        const { token } = await pay.createSession(await json(request));
        response.end(JSON.stringify({ token }));
      }),
    );
  },

  runJobs: () => pay.runJobs(),
  stats: () => pay.stats(),
  displayTokens: (names) =>
    Promise.all(names.map(async (name) => (await pay.displayToken(name)).token)),
  staffToken: () => pay.staffToken({ by: 'bench', can: ['export'] }),

  /** Gives the milliseconds that each call took, and how many sessions or paid orders it found. */
  async timeCalls({ name, inputs }) {
    const results = [];
    for (const input of inputs) {
      const started = performance.now();
      const { sessions, totals } = await pay[name](input);
      results.push({ ms: performance.now() - started, found: sessions?.length ?? totals[0].count });
    }
    return results;
  },

  peakMemory: () => process.resourceUsage().maxRSS * 1024,

  /** How many more paid sessions `onEvent` has heard of. */
  takePaid() {
    const { size } = paid;
    paid.clear();
    return size;
  },

  /** Resolves once `onEvent` has heard of that many more paid sessions. */
  async awaitPaid(count) {
    while (paid.size < count) await sleep(2);
    paid.clear();
  },

  async queriesPerSecond(seconds) {
    const before = queries;
    await sleep(seconds * 1000);
    return (queries - before) / seconds;
  },

  /** The scheduler's query as it would run at `now`. Gives the milliseconds that each took. */
  async scanJobs({ now, until, size, scans }) {
    const durations = [];
    for (let scan = 0; scan < scans; scan++) {
      const started = performance.now();
      const claimed = await store.claimDue(now, until, size);
      // The server's own scheduler may take some, and a short scan would flatter the figure.
      if (claimed.length === size) durations.push(performance.now() - started);
    }
    if (durations.length < scans / 2) {
      throw new Error(`Only ${durations.length} of ${scans} scans found ${size} jobs.`);
    }
    return durations;
  },
});
