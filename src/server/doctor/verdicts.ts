import { PayError } from '../../protocol/errors.js';
import { describeError } from '../log.js';
import type { SetupCheck } from './types.js';

export const passed = (name: string, message: string): SetupCheck => ({ name, ok: true, message });

export const failed = (name: string, message: string): SetupCheck => ({ name, ok: false, message });

export const skipped = (name: string, reason: string): SetupCheck => ({
  name,
  ok: true,
  skipped: true,
  message: `Not tried: ${reason}`,
});

/** Our own errors end with their fix, so they are never cut short. */
export function sentenceOf(error: unknown): string {
  const text = error instanceof PayError ? error.message : describeError(error);
  return /[.!?]$/.test(text) ? text : `${text}.`;
}
