import { fileURLToPath } from 'node:url';
import type { Store } from '../../contract/store.js';
import { postgres } from '../../stores/postgres/index.js';
import { sqlite } from '../../stores/sqlite/index.js';
import { applyPostgresVariables } from './postgres-variables.js';
import type { Variables } from './variables.js';

export type Database =
  { kind: 'sqlite'; path: string } | { kind: 'postgres'; url: string; poolSize?: number };

export const DEFAULT_FILE = './pay-elements.db';
/** Apart from the real one, so that a simulated payment never passes for money. */
export const SANDBOX_FILE = './pay-elements.sandbox.db';

const NAME = 'DATABASE_URL';
const POOL_SIZE = 'PAY_POOL_SIZE';

function sqlitePath(value: string): string | undefined {
  if (/^file:\/\/\//i.test(value)) return fileURLToPath(value);
  const path = value.replace(/^(sqlite3?|file):(\/\/)?/i, '');
  // One letter before a colon is a drive on Windows.
  const isPath = path === ':memory:' || !/^[a-z][\w+.-]+:|[@=?]/i.test(path);
  return isPath && path !== '' ? path : undefined;
}

/** Nothing when the variable is unset or mistaken. */
export function readDatabase(variables: Variables): Database | undefined {
  const value = variables.text(NAME);
  const poolSize = variables.whole(POOL_SIZE, 1000);
  if (poolSize !== undefined && poolSize < 2) variables.refuse(POOL_SIZE, 'must be at least 2');
  if (value === undefined) return undefined;
  if (/\p{Cc}/u.test(value)) {
    const cause = 'holds a line break, as \\n or \\r in double quotes gives';
    return variables.refuse(NAME, `${cause}. Use single quotes`);
  }
  if (/^postgres(ql)?:\/\//i.test(value)) {
    // A URL for a socket has no host, which `URL` alone would refuse.
    const url = value.replace('@/', '@localhost/');
    if (!URL.canParse(url)) {
      return variables.refuse(NAME, 'is not a valid URL. Percent-encode # / ? in its password');
    }
    variables.secrets.push(value, new URL(url).password);
    return { kind: 'postgres', url: applyPostgresVariables(variables, value), poolSize };
  }
  const path = sqlitePath(value);
  if (path) return { kind: 'sqlite', path };
  return variables.refuse(NAME, 'must be a postgres:// URL or the path of a SQLite file');
}

export function storeFor(database: Database): Store {
  return database.kind === 'sqlite'
    ? sqlite(database.path)
    : postgres(database.url, { poolSize: database.poolSize });
}

/** Safe to print. */
export function describeDatabase(database: Database): string {
  if (database.kind === 'sqlite') return `SQLite in ${database.path}`;
  return `PostgreSQL at ${database.url.replace(/^\w+:\/\/(.*@)?|\?.*$/g, '')}`;
}
