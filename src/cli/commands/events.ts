import type { FailedEvent } from '../../server/index.js';
import { eventOf } from '../../service/api/present.js';
import { readArguments, UsageError, wholeNumber, type Command } from '../command.js';
import { BOOKS_HELP, BOOKS_OPTIONS, withBooks } from '../open-books.js';
import { replay, type Replay } from '../replay.js';
import { columns, print, printError, printJson, shortTime } from '../../service/terminal.js';

const OPTIONS = { ...BOOKS_OPTIONS, all: 'boolean', limit: 'string', wait: 'string' } as const;

function list(failed: FailedEvent[], json?: boolean): void {
  if (json) {
    return printJson(
      failed.map(({ id, type, event, failures, lastError, nextTryAt }) => ({
        id,
        type,
        failures,
        last_error: lastError,
        next_try_at: nextTryAt,
        event: eventOf(event),
      })),
    );
  }
  if (failed.length === 0) return print('No event has failed.');
  const rows = failed.map(({ id, type, event, failures, lastError, nextTryAt }) => [
    id,
    type,
    event.session.orderId,
    String(failures),
    shortTime(nextTryAt),
    lastError,
  ]);
  print(columns([['EVENT', 'TYPE', 'ORDER', 'TRIES', 'NEXT TRY', 'LAST ERROR'], ...rows]));
}

function report(replays: Replay[], json?: boolean): void {
  if (replays.some(({ result }) => result === 'failed' || result === 'dropped'))
    process.exitCode = 1;
  if (json) return printJson(replays);
  if (replays.length === 0) return print('No event has failed.');
  print(columns(replays.map(({ id, result, error }) => [id, result, error ?? ''])));
  if (replays.some(({ result }) => result === 'queued')) {
    printError('Queued events go out when the service runs, after earlier events of their order.');
  }
}

export const command: Command = {
  help: `Usage: pay-elements events [list] [options]
       pay-elements events replay <event id>... [options]
       pay-elements events replay --all [options]

Lists the events that your shop has not taken, or has the running service send them now, without
waiting for their next retry. An event that was delivered is not sent again.

  --limit <count>  The most orders to list or replay (100)
  --wait <s>       How long replay waits for the results (20)
${BOOKS_HELP}`,

  async run(args) {
    const { options, words } = readArguments(args, OPTIONS, Infinity);
    const [action = 'list', ...named] = words.map((word) => word.trim().toLowerCase());
    const limit = Math.max(1, wholeNumber('limit', options.limit ?? '100'));
    const waitMs = wholeNumber('wait', options.wait ?? '20') * 1000;
    if (action === 'replay' ? named.length > 0 === !!options.all : action !== 'list' || named[0]) {
      throw new UsageError(
        'Say "events list", "events replay <event id>" or "events replay --all".',
      );
    }
    await withBooks(options, action === 'list' ? 'read' : 'write', async ({ pay }) => {
      const failed = await pay.listFailedEvents({ limit });
      if (action === 'list') list(failed, options.json);
      else {
        const ids = options.all ? failed.map(({ id }) => id) : named;
        report(await replay(pay, ids, limit, waitMs), options.json);
      }
      if (failed.length >= limit && named.length === 0) {
        printError('There may be more. Raise --limit.');
      }
    });
  },
};
