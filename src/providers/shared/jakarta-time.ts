const OFFSET_MS = 7 * 3_600_000;

/** `YYYY-MM-DD HH:MM:SS` in UTC+7. */
export function toJakartaTime(epochMs: number): string {
  return new Date(epochMs + OFFSET_MS).toISOString().slice(0, 19).replace('T', ' ');
}

/** Reads an ISO-like time. One that names no zone is in UTC+7. */
export function fromJakartaTime(text: string | null | undefined): number | undefined {
  const iso = text?.trim().replace(' ', 'T') ?? '';
  const time = Date.parse(/(Z|[+-]\d\d:?\d\d)$/.test(iso) ? iso : `${iso}+07:00`);
  return Number.isNaN(time) ? undefined : time;
}
