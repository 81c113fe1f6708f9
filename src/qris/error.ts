export type QrisErrorCode =
  | 'malformed'
  | 'truncated'
  | 'repeated_tag'
  | 'bad_crc'
  | 'not_qris'
  | 'invalid_amount'
  | 'invalid_fee';

/** A code that cannot be read, or an amount or fee that cannot be written into one. */
export class QrisError extends Error {
  override name: string = 'QrisError';

  constructor(
    readonly code: QrisErrorCode,
    message: string,
    /** The two-digit tag of the field at fault, where there is one. */
    readonly tag?: string,
  ) {
    super(message);
  }
}
