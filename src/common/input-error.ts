import { PayError, type ErrorCode } from '../protocol/errors.js';

export interface Mistake {
  /** The path of the field or option, with dots. Empty for the input as a whole. */
  name: string;
  problem: string;
}

/** Keeps its mistakes apart, so that the service can tell them by its own names. */
export class InputError extends PayError {
  constructor(
    call: string,
    readonly mistakes: Mistake[],
    code: ErrorCode = 'invalid_request',
  ) {
    const list = mistakes.map(({ name, problem }) => (name ? `${name}: ${problem}` : problem));
    const about = { [code === 'invalid_option' ? 'option' : 'field']: mistakes[0]?.name };
    super(code, `${call}: ${list.join('; ').slice(0, 1000)}.`, 400, undefined, about);
  }
}
