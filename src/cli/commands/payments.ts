import type { ExportOptions, FullPayServer, ListOptions, Session } from '../../server/index.js';
import { InputError } from '../../server/inner.js';
import { transactionOf } from '../../service/api/present.js';
import {
  columns,
  print,
  printable,
  printError,
  printJson,
  shortTime,
} from '../../service/terminal.js';
import { readArguments, UsageError, type Command } from '../command.js';
import { BOOKS_HELP, BOOKS_OPTIONS, withBooks } from '../open-books.js';

const FILTERS = ['from', 'to', 'amount', 'status', 'method', 'provider', 'display'] as const;
const OWN = { list: ['limit', 'cursor', 'json'], export: ['dialect', 'time-zone'] } as const;

const OPTIONS = {
  ...BOOKS_OPTIONS,
  ...(Object.fromEntries(FILTERS.map((name) => [name, 'string'])) as Record<
    (typeof FILTERS)[number],
    'string'
  >),
  cases: 'boolean',
  limit: 'string',
  cursor: 'string',
  dialect: 'string',
  'time-zone': 'string',
} as const;

function rowOf({
  createdAt,
  orderId,
  amount,
  currency,
  status,
  attempt,
  cases = [],
  id,
}: Session): string[] {
  const open = cases
    .filter(({ resolution }) => !resolution)
    .map((each) => `${each.type} ${each.amount}`);
  return [
    shortTime(createdAt),
    orderId,
    `${amount} ${currency}`,
    status,
    attempt?.method ?? '',
    id,
    open.join(', '),
  ];
}

async function list(pay: FullPayServer, input: ListOptions, json?: boolean): Promise<void> {
  const { sessions, next, complete } = await pay.listSessions(input);
  if (json)
    return printJson({ sessions: sessions.map(transactionOf), next: next ?? null, complete });
  const heading = ['OPENED', 'ORDER', 'AMOUNT', 'STATUS', 'METHOD', 'TRANSACTION', 'OPEN CASES'];
  print(sessions[0] ? columns([heading, ...sessions.map(rowOf)]) : 'No payment matches.');
  if (next) printError(`There are more. Add --cursor ${next}`);
  if (!complete) printError('The service is still indexing stored orders, so some may be missing.');
}

async function exportCsv(pay: FullPayServer, input: ExportOptions): Promise<void> {
  const { stdout } = process;
  for await (const lines of await pay.exportCsv(input)) {
    const shown = stdout.isTTY ? printable(String(lines).replaceAll('\r\n', '\n')) : lines;
    // A reader such as `head` may have left.
    if (await new Promise((resolve) => stdout.write(shown, resolve))) return;
  }
}

/** The library names its fields, and a user of the command has typed flags. */
function asUsageError(error: unknown): never {
  if (!(error instanceof InputError)) throw error;
  const flag = (name: string): string =>
    name === 'q' ? 'The search' : `--${name.replace('Zone', '-zone')}`;
  throw new UsageError(
    error.mistakes.map(({ name, problem }) => `${flag(name)} ${problem}.`).join(' '),
  );
}

export const command: Command = {
  help: `Usage: pay-elements payments [list] [search] [options]
       pay-elements payments export --from <day> --to <day> [search] [options] > payments.csv

Lists payments, newest first, or writes a CSV row for each payment, refund and reversal. The search
is an order id, a reference, an account number, an e-mail, a phone or an amount.

  --from, --to     A day such as 2026-06-01, or a time, in PAY_TIME_ZONE. --to includes its day
  --amount, --status, --method, --provider, --display <value>
                   Only the payments that have it
  --cases          Only those with an open case
  --limit <count>  The most to list (25, up to 200)
  --cursor <next>  The page that follows an earlier one
  --dialect <name> plain, or excel for Excel with Indonesian settings
  --time-zone <name>  For the export's days and times
${BOOKS_HELP}`,

  async run(args) {
    const { options, words } = readArguments(args, OPTIONS, Infinity);
    const named = /^(list|export)$/i.exec(words[0]?.trim() ?? '')?.[0].toLowerCase();
    const isExport = named === 'export';
    const misplaced = OWN[isExport ? 'list' : 'export'].find((name) => options[name]);
    if (misplaced)
      throw new UsageError(
        `--${misplaced} is only for "payments ${isExport ? 'list' : 'export'}".`,
      );
    const { limit, cursor, dialect, 'time-zone': timeZone } = options;
    const filter = {
      ...Object.fromEntries(FILTERS.map((name) => [name, options[name]])),
      q: words.slice(named ? 1 : 0).join(' '),
      hasCases: options.cases,
    };
    await withBooks(options, 'list', ({ pay }) =>
      isExport
        ? exportCsv(pay, { ...filter, dialect, timeZone } as ExportOptions)
        : list(pay, { ...filter, limit, cursor } as ListOptions, options.json),
    ).catch(asUsageError);
  },
};
