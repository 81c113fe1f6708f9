import type { SessionRecord } from './rules/model.js';

/** pino and `console` both fit. */
export interface Logger {
  info(fields: Record<string, unknown>, message: string): void;
  warn(fields: Record<string, unknown>, message: string): void;
  error(fields: Record<string, unknown>, message: string): void;
}

// JSON keeps a line break in someone's text from forging a log line.
const line = (fields: object, message: string): string =>
  `pay-elements: ${message} ${JSON.stringify(fields)}`;

export const defaultLogger: Logger = {
  info: () => undefined,
  warn: (fields, message) => console.warn(line(fields, message)),
  error: (fields, message) => console.error(line(fields, message)),
};

/** An error's message for a log, less what other people's code may have quoted from the session. */
export function describeError(error: unknown, session?: SessionRecord): string {
  let message = error instanceof Error ? error.message || error.name : String(error);
  const { name, email, phone } = session?.customer ?? {};
  const tokens = session?.attempts.map((attempt) => attempt.saved?.token) ?? [];
  for (const secret of [session?.secret, ...tokens, email, phone, name]) {
    if (secret) message = message.replaceAll(secret, '[hidden]');
  }
  return message.slice(0, 300);
}
