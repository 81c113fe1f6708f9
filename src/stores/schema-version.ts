import { PayError } from '../protocol/errors.js';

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
