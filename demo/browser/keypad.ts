const MAX_DIGITS = 9;
/** Whole rupiah, as people write them: 25000, 25.000, Rp 25.000,00 or 25.000,-. */
const RUPIAH = /^(?:rp\.?\s*)?(\d+|[1-9]\d{0,2}(?:\.\d{3})+)(?:,(?:00?|-))?$/i;

/** The digits of what is typed. Nothing if it could be read in two ways. */
export const readRupiah = (typed: string): string | undefined =>
  RUPIAH.exec(typed.trim())?.[1]!.replace(/\./g, '');

/** Lets the keys write into the field. What is typed there stays as it is, to be read as a whole. */
export function connectKeys(keys: Iterable<HTMLButtonElement>, field: HTMLInputElement): void {
  for (const key of keys) {
    key.addEventListener('click', ({ detail: clicks }) => {
      const digits = readRupiah(field.value) ?? '';
      const amount = Number(
        (key.value ? digits + key.value : digits.slice(0, -1)).slice(0, MAX_DIGITS),
      );
      field.value = amount ? amount.toLocaleString('id') : '';
      // Enter is then Charge, and not this key once more.
      if (clicks > 0) field.focus({ preventScroll: true });
    });
  }
}
