import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { postgres } from 'pay-elements/stores/postgres';
import { sqlite } from 'pay-elements/stores/sqlite';

export const STORE_NAMES = { sqlite: 'SQLite', postgres: 'PostgreSQL' };

export const storeAt = ({ kind, location }) => ({ sqlite, postgres })[kind](location);

/** Gives `create()`, which makes an empty database on disk, and `stop()`, which removes them all. */
export async function startDatabases(kind) {
  if (kind === 'postgres') {
    const { startPostgres } = await import('../../support/postgres.mjs');
    const { createDatabase, stop } = await startPostgres({ fsync: true });
    return { create: async () => ({ kind, location: await createDatabase() }), stop };
  }
  const folder = mkdtempSync(join(tmpdir(), 'pay-bench-'));
  const stop = () => rmSync(folder, { recursive: true, force: true });
  process.on('exit', stop);
  let made = 0;
  return { create: async () => ({ kind, location: join(folder, `${++made}.db`) }), stop };
}
