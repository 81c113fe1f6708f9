import { HIDDEN, hideValues } from '../common/redact.js';
import { HOUR } from '../common/time.js';
import type { SessionRecord } from './rules/model.js';

/** pino and `console` both fit. */
export interface Logger {
  info(fields: Record<string, unknown>, message: string): void;
  warn(fields: Record<string, unknown>, message: string): void;
  error(fields: Record<string, unknown>, message: string): void;
}

export interface Log extends Logger {
  /** For what would otherwise fill the log: a line that is the same is written once an hour. */
  once(level: keyof Logger, fields: Record<string, unknown>, message: string): void;
}

const REMEMBERED_LINES = 1000;

// JSON keeps a line break in someone's text from forging a log line.
const line = (fields: object, message: string): string =>
  `pay-elements: ${message} ${JSON.stringify(fields)}`;

export const defaultLogger: Logger = {
  info: () => undefined,
  warn: (fields, message) => console.warn(line(fields, message)),
  error: (fields, message) => console.error(line(fields, message)),
};

/** Runs a merchant's callback whose failure, thrown or rejected, must not fail a payment. */
export function callSafely(callback: () => unknown, onError?: (error: unknown) => void): void {
  const report = (error: unknown): void => onError?.(error);
  try {
    const result = callback();
    if (result) Promise.resolve(result).catch(report);
  } catch (error) {
    report(error);
  }
}

export function createLog(logger: Logger, clock: () => number): Log {
  const writtenAt = new Map<string, number>();
  const log: Log = {
    info: (fields, message) => callSafely(() => logger.info(fields, message)),
    warn: (fields, message) => callSafely(() => logger.warn(fields, message)),
    error: (fields, message) => callSafely(() => logger.error(fields, message)),
    once(level, fields, message) {
      const key = line(fields, message);
      if (clock() - (writtenAt.get(key) ?? -Infinity) < HOUR) return;
      if (writtenAt.size >= REMEMBERED_LINES) writtenAt.clear();
      writtenAt.set(key, clock());
      log[level](fields, message);
    },
  };
  return log;
}

function messageOf(error: unknown): string {
  try {
    return error instanceof Error ? String(error.message || error.name) : String(error);
  } catch {
    return 'Something was thrown that has no text.';
  }
}

/** Only as a whole word, and not one of a letter or two, which any sentence may have. */
function hideName(message: string, name: string = ''): string {
  if (/^[ -~]{0,2}$/.test(name)) return message;
  const literal = name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return message.replace(new RegExp(`(?<![A-Za-z])${literal}(?![A-Za-z])`, 'g'), HIDDEN);
}

/** An error's message for a log, less what other people's code may have quoted from the session. */
export function describeError(error: unknown, session?: SessionRecord): string {
  const { name, email, phone } = session?.customer ?? {};
  const tokens = session?.attempts.map((attempt) => attempt.saved?.token) ?? [];
  const message = hideValues(messageOf(error), [session?.secret, ...tokens, email, phone]);
  return hideName(message, name).slice(0, 700);
}
