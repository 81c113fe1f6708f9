import type * as z from 'zod';
import type { Route } from '../core/types.js';
import type { Context } from './objects.js';
import { parseForm } from './params.js';

export const SECRET_KEY = 'sk_test_sandbox';
const KEY_LIFE_MS = 86_400_000;

/** The first answer to an idempotency key. */
interface Result {
  request: string;
  status: number;
  text: Promise<string>;
  at: number;
}

export function refuse(status: number, message: string, details: object = {}): Response {
  const error = { type: 'invalid_request_error', message, ...details };
  return Response.json({ error }, { status });
}

/** What stands before every endpoint: the API key, the parameters' form and idempotency. */
export class Gateway {
  /** The next request that makes something ends in a 500. */
  crashes: boolean = false;
  managesPayments = false;
  private readonly results = new Map<string, Result>();

  constructor(private readonly context: Context) {}

  guarded(handle: Route[2]): Route[2] {
    return (request) =>
      request.headers.get('authorization') === `Bearer ${SECRET_KEY}`
        ? handle(request)
        : refuse(401, 'Invalid API Key provided.');
  }

  /** For a day a key gets its first result again, errors too, unless it never passed validation. */
  idempotent<T>(shape: z.ZodType<T>, act: (params: T) => Response): Route[2] {
    return this.guarded(async ({ path, body, headers }) => {
      const key = headers.get('idempotency-key') ?? '';
      const [request, at] = [`${path}?${body}`, this.context.now()];
      const earlier = this.results.get(key);
      if (earlier && at - earlier.at < KEY_LIFE_MS) {
        if (earlier.request !== request) {
          return refuse(400, 'This key was used with other parameters.', {
            type: 'idempotency_error',
          });
        }
        const replayed = { 'content-type': 'application/json', 'idempotent-replayed': 'true' };
        return new Response(await earlier.text, { status: earlier.status, headers: replayed });
      }
      const { data, error } = shape.safeParse(parseForm(body));
      const issue = error?.issues[0];
      if (error) return refuse(400, issue?.message ?? '', { param: issue?.path.join('.') });
      const reply = this.crashes
        ? refuse(500, 'An unknown error occurred', { type: 'api_error' })
        : act(data);
      this.crashes = false;
      if (key)
        this.results.set(key, { request, status: reply.status, text: reply.clone().text(), at });
      return reply;
    });
  }
}
