import { startDatabases, STORE_NAMES } from '../support/databases.mjs';
import { httpRequest, sendAll } from '../support/load.mjs';
import { startStatusApi } from '../support/midtrans-status.mjs';
import { newSerials, orderCopies } from '../support/orders.mjs';
import { startServer } from '../support/processes.mjs';
import { atLeast, median, printTable, spread, takeTurns, times } from '../support/report.mjs';

export const title = 'webhooks a second, 64 at a time, each paying its own session';

// Stripe's signature proves the payment, so one commit is its floor. Midtrans's has to be confirmed.
const CASES = [
  { name: 'Stripe', provider: 'stripe', target: 0.5 },
  { name: 'Midtrans', provider: 'midtrans', confirms: true, target: 0.7 },
];

const RELEASE = '4191444';

async function compare(databases, { provider, confirms }, { quick, profile }) {
  const count = quick ? 300 : 2000;
  const api = await startStatusApi();
  async function startShop(release) {
    const orders = await orderCopies({ provider, stage: 'pending', release });
    const [database, keys] = [await databases.create(), api.behind(orders.keys)];
    const server = await startServer(
      'pay',
      { database, keys, release },
      { profile: !release && profile },
    );
    return { ...server, orders, database, keys };
  }
  const [ours, released] = [await startShop(), await startShop(RELEASE)];
  const bare = async (statusUrl) =>
    startServer('bare-commits', { database: await databases.create(), statusUrl });
  const servers = [
    ours,
    released,
    await bare(),
    ...(confirms ? [await bare(ours.keys.midtrans.baseUrl)] : []),
  ];

  const rates = await takeTurns(servers, { rounds: quick ? 1 : 5 }, async (server) => {
    const serials = newSerials(count);
    const { orders = ours.orders, database } = server;
    const webhooks = serials.map(orders.webhook);
    if (database) await orders.store(database, serials);
    webhooks.forEach(api.confirm);
    const requests = webhooks.map((each) =>
      httpRequest('POST', each.path, each.headers, each.body),
    );
    const acknowledgedMs = await sendAll(server.port, requests);
    const lastAnswer = performance.now();
    await server.ask('awaitPaid', count);
    return (count * 1000) / (acknowledgedMs + performance.now() - lastAnswer);
  });
  await Promise.all([...servers.map(({ stop }) => stop()), api.stop()]);
  const [delivered, before, oneCommit, floor = oneCommit] = rates;
  const to = (baseline) => median(delivered) / median(baseline);
  return {
    rates: [delivered, before, floor, oneCommit],
    toRelease: to(before),
    ratio: to(floor),
    toOneCommit: to(oneCommit),
  };
}

export async function measure(settings) {
  const results = [];
  for (const kind of settings.stores) {
    const databases = await startDatabases(kind);
    for (const each of CASES) {
      const label = `${STORE_NAMES[kind]}, ${each.name}`;
      results.push({ label, target: each.target, ...(await compare(databases, each, settings)) });
    }
    await databases.stop();
  }
  printTable(
    ['', 'Through to onEvent', RELEASE, 'Floor', 'One commit', 'To the floor', 'To one commit'],
    results.map(({ label, rates, ratio, toOneCommit }) => [
      label,
      ...rates.map((each) => spread(each)),
      times(ratio),
      times(toOneCommit),
    ]),
  );
  return results.flatMap(({ label, ratio, target, toRelease }) => [
    atLeast(`Webhooks a second: ${label}`, ratio, target),
    atLeast(`Webhooks a second, to ${RELEASE}: ${label}`, toRelease, 0.85),
  ]);
}
