/** An error with a stable `code` to branch on and a message that names the cause and the fix. */
export class PayError extends Error {
  override name: string = 'PayError';

  constructor(
    readonly code: string,
    message: string,
    /** The HTTP status that fits this error. */
    readonly status: number = 400,
    /** How long to wait before the same call may succeed. */
    readonly retryAfterMs?: number,
  ) {
    super(message);
  }
}
