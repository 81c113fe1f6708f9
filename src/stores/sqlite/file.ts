import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type Database from 'libsql';
import { PayError } from '../../protocol/errors.js';
import { isBusy } from './errors.js';
import { LockQueue } from './lock-queue.js';

/** Blocks the event loop, so it is only long enough for another process to finish a read. */
const BUSY_TIMEOUT_MS = 3;
const LEAVE_WAL_WITHIN_MS = 1000;
export const LEAVE_WAL = 'PRAGMA journal_mode = TRUNCATE';
/**
 * The name under which a file that is only looked at is attached. The driver keeps a closed file
 * open until its statements are collected, which would hold it in WAL, but lets go of a detached one.
 */
export const AS_FOUND = 'found';

function missingDriver(cause: Error): never {
  const message =
    `The SQLite store could not load libsql, which is native code (${cause.message.split('\n')[0]}). ` +
    'Install the packages on the machine that runs them, optional ones too, and keep libsql out ' +
    'of bundles. Where native code cannot run, as in Workers, give the server a PostgreSQL store.';
  throw new PayError('missing_driver', message, 500, undefined, { cause });
}

/** The file holds tokens and buyers' details. SQLite gives its other files the same mode. */
function createPrivately(path: string): void {
  mkdirSync(dirname(path), { recursive: true });
  try {
    // Never opens a file that exists: closing it would drop this process's locks on it.
    writeFileSync(path, '', { flag: 'wx', mode: 0o600 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
}

/**
 * Opens the file with a rollback journal. In WAL mode, the SQLite in libsql can lose commits when
 * one process checkpoints as another writes: https://sqlite.org/wal.html#the_wal_reset_bug
 */
export async function openFile(path: string, asFound?: boolean): Promise<Database.Database> {
  const { default: Driver } = await import('libsql').catch(missingDriver);
  if (path !== ':memory:' && !asFound) createPrivately(path);
  // The driver would make a file that is missing.
  const file = existsSync(path) ? path : ':memory:';

  function connect(firstStatement: string): Database.Database {
    const database = new Driver(asFound ? ':memory:' : file);
    try {
      database.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}; PRAGMA synchronous = FULL`);
      database.exec(firstStatement);
      return database;
    } catch (error) {
      // A file leaves WAL only for its sole user, so two that start together must each let go.
      database.close();
      throw error;
    }
  }

  const queue = new LockQueue();
  const since = performance.now();
  return queue.run(() => {
    try {
      return connect(asFound ? `ATTACH '${file.replaceAll("'", "''")}' AS ${AS_FOUND}` : LEAVE_WAL);
    } catch (error) {
      if (!isBusy(error) || performance.now() - since < LEAVE_WAL_WITHIN_MS) throw error;
      // Another program keeps it open, as a replicator does. The store warns of that.
      return connect('SELECT 1');
    }
  }, since);
}
