import { startDatabases, STORE_NAMES } from '../support/databases.mjs';
import { httpRequest, sendAll } from '../support/load.mjs';
import { startStatusApi } from '../support/midtrans-status.mjs';
import { newSerials, orderCopies } from '../support/orders.mjs';
import { startServer } from '../support/processes.mjs';
import { atLeast, median, printTable, spread, takeTurns, times } from '../support/report.mjs';

export const title = 'webhooks a second, 64 at a time, each paying its own session';

const CASES = [
  { name: 'Stripe', provider: 'stripe' },
  { name: 'Midtrans', provider: 'midtrans' },
  // The acknowledgement alone, as on an instance that leaves its jobs to another.
  { name: 'Midtrans, jobs afterwards', provider: 'midtrans', jobs: 'manual' },
];

async function compare(databases, { provider, jobs }, { quick, profile }) {
  const count = quick ? 300 : 3000;
  const orders = await orderCopies({ provider, stage: 'pending' });
  const api = await startStatusApi();
  const database = await databases.create();
  const ours = await startServer(
    'pay',
    { database, keys: api.behind(orders.keys), jobs },
    { profile },
  );
  const bare = await startServer('bare-commits', { database: await databases.create() });

  const results = await takeTurns([ours, bare], { rounds: quick ? 1 : 5 }, async (server) => {
    const serials = newSerials(count);
    const webhooks = serials.map(orders.webhook);
    if (server === ours) {
      await orders.store(database, serials);
      webhooks.forEach(api.confirm);
    }
    const requests = webhooks.map((each) =>
      httpRequest('POST', each.path, each.headers, each.body),
    );
    const acknowledgedMs = await sendAll(server.port, requests);
    const lastAnswer = performance.now();
    if (server === ours && jobs) await ours.ask('runJobs');
    if (server === ours) await ours.ask('awaitPaid', count);
    const deliveredMs = acknowledgedMs + performance.now() - lastAnswer;
    return {
      acknowledged: (count * 1000) / acknowledgedMs,
      delivered: (count * 1000) / deliveredMs,
    };
  });
  await Promise.all([ours.stop(), bare.stop(), api.stop()]);
  const [acknowledged, baseline] = results.map((rounds) => rounds.map((each) => each.acknowledged));
  const delivered = results[0].map((each) => each.delivered);
  return { acknowledged, delivered, baseline, ratio: median(acknowledged) / median(baseline) };
}

export async function measure(settings) {
  const results = [];
  for (const kind of settings.stores) {
    const databases = await startDatabases(kind);
    for (const each of CASES) {
      const label = `${STORE_NAMES[kind]}, ${each.name}`;
      results.push({ label, ...(await compare(databases, each, settings)) });
    }
    await databases.stop();
  }
  printTable(
    ['', 'Acknowledged', 'Through to onEvent', 'Bare node:http', 'Ratio'],
    results.map(({ label, acknowledged, delivered, baseline, ratio }) => [
      label,
      ...[acknowledged, delivered, baseline].map((rates) => spread(rates)),
      times(ratio),
    ]),
  );
  return results.map(({ label, ratio }) => atLeast(`Webhooks a second: ${label}`, ratio, 0.5));
}
