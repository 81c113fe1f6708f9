import { AsyncLocalStorage } from 'node:async_hooks';
import { pino, type Logger } from 'pino';
import { HIDDEN, hideValues, isWorthHiding } from '../common/redact.js';
import type { Config } from './config/config.js';
import { logOutput } from './log-output.js';
import { printableJson } from './terminal.js';

/** A session's token, after its harmless id, and an API key as keygen makes it. */
const CREDENTIALS = /(?<=ps_[0-9a-f]{24}_)[\w-]{43}|pay_[0-9a-f]{48}/g;

/** Puts a request's id on every line that the request causes, the library's too. */
export const requestIds = new AsyncLocalStorage<string>();

/** No secret is logged on purpose. The mask is for errors that quote one. */
export function maskOf(secrets: string[]): (json: string) => string {
  const inJson = secrets.filter(isWorthHiding).map((secret) => JSON.stringify(secret).slice(1, -1));
  return (line) => hideValues(line, inJson).replace(CREDENTIALS, HIDDEN);
}

export function createLog({ logLevel, secrets }: Config): Logger {
  const mask = maskOf(secrets);
  return pino(
    {
      level: logLevel,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      mixin: () => ({ requestId: requestIds.getStore() }),
    },
    { write: (line) => logOutput.write(printableJson(mask(line))) },
  );
}
