import type { OpenOptions } from '../contract/store.js';
import { PayError } from '../protocol/errors.js';

/** The first version that has the table of notes. */
export const NOTES_SINCE: number = 2;

/** The migrations that a database at `version` still needs. */
export function pendingMigrations(migrations: string[], version: number): string[] {
  if (version <= migrations.length) return migrations.slice(version);
  throw new PayError(
    'schema_too_new',
    `The database has schema version ${version}, and this pay-elements knows only up to ` +
      `${migrations.length}. A newer release wrote it: upgrade pay-elements.`,
    500,
  );
}

interface Migratable {
  readonly version: number;
  migrate(): Promise<void>;
}

/** Brings a database that has just been connected to up to date, if its opener agrees. */
export async function inspectAndMigrate(
  database: Migratable,
  migrations: string[],
  { inspect, asFound }: OpenOptions,
): Promise<void> {
  const pending = pendingMigrations(migrations, database.version);
  await inspect?.({ version: database.version, latest: migrations.length });
  if (pending.length > 0 && !asFound) await database.migrate();
}
