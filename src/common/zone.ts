import { DAY, MINUTE } from './time.js';

/** No zone changes its offset at other times than these. */
const STEP_MS = 15 * MINUTE;

/** What Indonesians call their zones. */
const LOCAL_NAMES = new Map([
  ['WIB', 'Asia/Jakarta'],
  ['WITA', 'Asia/Makassar'],
  ['WIT', 'Asia/Jayapura'],
]);

/** The IANA name of a zone, however it is cased. Nothing if there is no such zone. */
export function zoneNamed(name: string): string | undefined {
  try {
    const timeZone = LOCAL_NAMES.get(name.toUpperCase()) ?? name;
    return new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
}

/** Converts between instants and what the clocks of a time zone show. */
export class Zone {
  private readonly format: Intl.DateTimeFormat;
  /** An export asks about a million times, in order, and `Intl` is slow. */
  private last = { step: NaN, offsetMs: 0 };

  constructor(readonly name: string) {
    this.format = new Intl.DateTimeFormat('en', { timeZone: name, timeZoneName: 'longOffset' });
  }

  /** As `2026-06-01 10:00:00`. */
  clockAt(instant: number): string {
    return new Date(instant + this.offsetAt(instant)).toISOString().slice(0, 19).replace('T', ' ');
  }

  /** `shown` is what the clocks show, counted as if it were UTC. */
  instantOf(shown: number): number {
    const offsets = [this.offsetAt(shown - DAY), this.offsetAt(shown + DAY)];
    // Where the clocks skip that time, it is the moment at which they do.
    return shown - (offsets.find((each) => this.offsetAt(shown - each) === each) ?? offsets[0]!);
  }

  private offsetAt(instant: number): number {
    const step = Math.floor(instant / STEP_MS);
    if (step !== this.last.step) {
      const [, sign = '+', hours = 0, minutes = 0] =
        /GMT([+\-−])(\d+):(\d+)/.exec(this.format.format(instant)) ?? [];
      const offsetMs = (Number(hours) * 60 + Number(minutes)) * MINUTE;
      this.last = { step, offsetMs: sign === '+' ? offsetMs : -offsetMs };
    }
    return this.last.offsetMs;
  }
}
