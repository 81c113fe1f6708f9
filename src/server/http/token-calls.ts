import { PayError } from '../../protocol/errors.js';
import type { Incoming, Reply } from './exchange.js';
import type { Origins } from './origins.js';
import type { Route } from './router.js';

/** A page's request, whether its token came in the body or in `Authorization`. */
export interface TokenCall {
  incoming: Incoming;
  token: string;
  /** Present when the token came in it. */
  body?: Record<string, unknown>;
}

/** `maker` is the call that makes the kind of token that the route takes. */
export function invalidToken({ body }: TokenCall, maker: string): PayError {
  const message = `The token is missing or unknown. Send the one from ${maker} as "token" in a POST body, or as "Authorization: Bearer <token>".`;
  // A 401 could make a browser drop the site's own sign-in. It also tells the client that the body
  // was not read, and that the header is worth a try.
  return new PayError('invalid_token', message, body ? 403 : 401);
}

/** Makes the routes that pages call with one kind of token. */
export class TokenCalls {
  constructor(
    private readonly origins: Origins,
    private readonly isToken: (text: string) => boolean,
  ) {}

  routes(route: Omit<Route, 'handle'>, answer: (call: TokenCall) => Promise<Reply>): Route[] {
    return [
      { ...route, handle: async (incoming) => answer(await this.read(incoming)) },
      { ...route, methods: ['OPTIONS'], handle: (incoming) => this.origins.preflight(incoming) },
    ];
  }

  private async read(incoming: Incoming): Promise<TokenCall> {
    // Whatever else `Authorization` holds is the site's own.
    const [, bearer = ''] =
      /^\s*Bearer\s+(\S+)\s*$/i.exec(incoming.headers.get('authorization') ?? '') ?? [];
    if (this.isToken(bearer) || incoming.method !== 'POST') return { incoming, token: bearer };

    this.origins.refuseForeign(incoming);
    const body = (await incoming.json().catch((error: PayError) => {
      if (error.status === 413) throw error;
    })) as TokenCall['body'] | null;
    if (typeof body?.token !== 'string') return { incoming, token: '' };
    return { incoming, token: body.token.trim(), body };
  }
}
