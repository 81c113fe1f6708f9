import { startDatabases, STORE_NAMES } from '../support/databases.mjs';
import { holdStreams } from '../support/load.mjs';
import { newSerials, orderCopies } from '../support/orders.mjs';
import { startServer } from '../support/processes.mjs';
import { atMost, median, number, printTable, spread, takeTurns } from '../support/report.mjs';

export const title = 'bytes of memory for each of 10,000 idle streams';

/** Longer than the time between heartbeats. */
const IDLE_SECONDS = 16;
/** Opened before the first reading, so that what a server sets up once is not counted. */
const FIRST_STREAMS = 200;

async function hold({ name, options }, tokens, idleSeconds) {
  const server = await startServer(name, options);
  const idle = () => idleSeconds && server.ask('queriesPerSecond', idleSeconds);
  const first = await holdStreams(server.port, tokens.slice(0, FIRST_STREAMS));
  const queriesBefore = await idle();
  const before = await server.ask('memory');
  const rest = await holdStreams(server.port, tokens.slice(FIRST_STREAMS));
  const after = await server.ask('memory');
  const queriesAfter = await idle();
  first.release();
  rest.release();
  await server.stop();
  const each = (kind) => (after[kind] - before[kind]) / (tokens.length - FIRST_STREAMS);
  return { resident: each('resident'), heap: each('heap'), queriesBefore, queriesAfter };
}

export async function measure({ quick, stores }) {
  const count = quick ? 500 : 10_000;
  const orders = await orderCopies({ stage: 'open' });
  const serials = newSerials(FIRST_STREAMS + count);
  const tokens = serials.map(orders.token);
  const ours = [];
  for (const kind of stores) {
    const databases = await startDatabases(kind);
    const database = await databases.create();
    await orders.store(database, serials);
    const options = { database, keys: orders.keys, counting: true };
    ours.push({ label: STORE_NAMES[kind], name: 'pay', options, databases });
  }

  const servers = [{ label: 'Bare node:http', name: 'bare-streams' }, ...ours];
  const turns = { rounds: quick ? 1 : 3, warmUps: 0 };
  const results = await takeTurns(servers, turns, (server, round) => {
    const counts = round === 0 && ours.includes(server);
    return hold(server, tokens, counts ? (quick ? 1 : IDLE_SECONDS) : 0);
  });
  await Promise.all(ours.map(({ databases }) => databases.stop()));

  const readings = (at, kind) => results[at].map((result) => result[kind]);
  printTable(
    ['', 'Resident', 'Heap', `Queries a second with ${FIRST_STREAMS} streams`, 'with all'],
    servers.map(({ label }, at) => [
      label,
      ...['resident', 'heap'].map((kind) => spread(readings(at, kind))),
      ...['queriesBefore', 'queriesAfter'].map((kind) =>
        at ? number(results[at][0][kind], 1) : '',
      ),
    ]),
  );
  return ours.flatMap(({ label }, index) => {
    const ratio = (kind) => median(readings(index + 1, kind)) / median(readings(0, kind));
    const { queriesBefore, queriesAfter } = results[index + 1][0];
    // Timers drift by a tick or two, where a query for each stream would add hundreds.
    const added = Math.max(0, Math.floor(queriesAfter - queriesBefore));
    return [
      atMost(`Resident memory for a stream: ${label}`, ratio('resident'), 1.5),
      atMost(`Heap for a stream: ${label}`, ratio('heap'), 1.5),
      atMost(`Queries a second that idle streams add: ${label}`, added, 0, number),
    ];
  });
}
