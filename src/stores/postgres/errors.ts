import { PayError } from '../../protocol/errors.js';
import { causeOf, storeFailure } from '../failure.js';

// Codes are those of https://www.postgresql.org/docs/current/errcodes-appendix.html, or Node's.
export const sqlState = (error: unknown): string => String(causeOf(error).code);

export const isLockTimeout = (error: unknown): boolean => sqlState(error) === '55P03';

export const isAtConnectionLimit = (error: unknown): boolean => sqlState(error) === '53300';

/** Bad data, a broken constraint, a full disk, too large a value, a trigger, or a damaged row. */
export const isBadRow = (error: unknown): boolean =>
  /^(22|23|53100|54|P0|XX00[12])/.test(sqlState(error));

/** The first that matches `<code> <message>` is told. */
const FIXES: [RegExp, string][] = [
  [
    /^ERR_TLS_CERT_ALTNAME_INVALID/,
    'Its certificate is for another name. Use the host name that it has, or add ' +
      'sslmode=verify-ca&uselibpqcompat=true&sslrootcert=<CA file> to the URL to check the CA alone.',
  ],
  [
    /^CERT_(HAS_EXPIRED|NOT_YET_VALID)/,
    "Check this machine's clock, and renew the certificate or the file that sslrootcert names.",
  ],
  [
    /^\w*(SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)|CERT_)/,
    'Its certificate is from a CA that Node does not trust, and pg checks it even for ' +
      "sslmode=require. Download your host's CA certificate and add " +
      'sslmode=verify-full&sslrootcert=<that file> to the URL. Where there is none, ' +
      'sslmode=no-verify encrypts without checking who answers.',
  ],
  [
    /does not support SSL/,
    'Turn on TLS at the server, or on a private network put sslmode=disable in the URL.',
  ],
  [
    /no encryption|SSL off|(SSL|TLS)( connection)?( is)? required|connection is insecure/i,
    'If it takes only TLS, add sslmode=verify-full to the URL. Else let this host in at the server.',
  ],
  [
    /^(ENOENT|EACCES|EISDIR) .*(open|read)/,
    'Check the files that sslrootcert, sslcert and sslkey name.',
  ],
  [/^ERR_INVALID_URL|URI malformed/, 'Percent-encode # / ? and % in the password of the URL.'],
  [/^28/, 'Check the user and the password.'],
  [/^3D000/, 'Create the database, or correct its name in the URL.'],
  [/^25006/, 'Connect to the primary, and check that its disk or plan is not full.'],
  [
    /^42501/,
    'GRANT SELECT, INSERT, UPDATE, DELETE on the pay_* tables to this role, and sign in as it.',
  ],
  [/^53100/, 'Make room on its disk.'],
  [/^53300/, 'Run fewer instances, give each a smaller pool size, or connect through a pooler.'],
  [/^55P03/, 'Another transaction holds a lock: find it in pg_stat_activity, and end it.'],
  [/^(22|23|54|P0)/, 'Nothing of this change was stored.'],
  [/^XX00[12]/, 'Its data is damaged: restore a backup.'],
];
const GENERAL_FIX = 'Check the URL, and that it is running and not overloaded.';

/** Where an error quotes a row, with its tokens, or the URL, with its password. */
const QUOTING_FIELDS = ['detail', 'where', 'internalQuery', 'input', 'client'];

export function databaseFailure(error: unknown, fix?: string): PayError {
  if (error instanceof PayError) return error;
  const cause = Object(error) as Error & { code?: string };
  for (const field of QUOTING_FIELDS) Reflect.deleteProperty(cause, field);
  const { code = '', message } = cause;
  fix ??= FIXES.find(([pattern]) => pattern.test(`${code} ${message}`))?.[1] ?? GENERAL_FIX;
  return storeFailure(`PostgreSQL cannot be used (${message || code}). ${fix}`, cause);
}
