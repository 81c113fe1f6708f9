import type { Readable } from 'node:stream';
import { wrongRequest } from '../../common/json.js';
import { PayError } from '../../protocol/errors.js';
import {
  csvReply,
  jsonReply,
  jsonSchemaOf,
  queryOf,
  type Incoming,
  type JsonSchema,
  type Route,
} from '../../server/inner.js';
import type { ApiContext, Endpoint } from './endpoint.js';
import { ENDPOINTS } from './endpoints.js';
import type { KeyCheck } from './key-check.js';
import { readJson } from './read-json.js';
import { errorToWire, fromWire, snakeSchema, toWire } from './wire.js';

export const inputSchemaOf = ({ input }: Endpoint): JsonSchema | undefined =>
  input && snakeSchema(jsonSchemaOf(input));

export function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    throw new PayError('invalid_request', 'The path has a stray %. Write it as %25.');
  }
}

async function readInput(
  endpoint: Endpoint,
  schema: JsonSchema,
  incoming: Incoming,
): Promise<unknown> {
  if (endpoint.method !== 'POST') {
    const isRead = ([name]: string[]): boolean =>
      !endpoint.ignoresOtherFields || name! in schema.properties!;
    return fromWire(schema, Object.fromEntries([...queryOf(incoming)].filter(isRead)));
  }
  const body = fromWire(schema, readJson(await incoming.rawBody()));
  if (typeof body === 'object' && body !== null && !Array.isArray(body)) return body;
  throw wrongRequest({ name: '', problem: 'the body must be a JSON object' });
}

function routeOf(endpoint: Endpoint, context: ApiContext, keys: KeyCheck): Route {
  const { method, path, asFile } = endpoint;
  const schema = inputSchemaOf(endpoint);
  return {
    methods: method === 'GET' ? ['GET', 'HEAD'] : [method],
    path,
    async handle(incoming, match) {
      const { headers } = incoming;
      keys.admit(incoming, method === 'GET' ? 'reads' : 'writes');
      const call = {
        params: Object.fromEntries(
          Object.entries(match.params).map(([name, value]) => [name, decode(value)]),
        ),
        input: (schema && (await readInput(endpoint, schema, incoming))) as never,
        idempotencyKey: headers.get('idempotency-key')?.trim(),
      };
      const result = await endpoint.handle(context, call).catch((error: unknown) => {
        throw errorToWire(error);
      });
      if (endpoint.reply === 'csv') return csvReply(result as Readable);
      const fields = toWire(endpoint.reply, result) as Record<string, string>;
      const reply = {
        ...jsonReply(fields),
        logged: { sessionId: fields.id, orderId: fields.order_id },
      };
      if (!asFile || /\bapplication\/json\b/i.test(headers.get('accept') ?? '')) return reply;
      reply.headers['content-type'] = asFile.type;
      return {
        ...reply,
        body: undefined,
        bytes: Buffer.from(fields[asFile.field]!, asFile.encoding),
      };
    },
  };
}

export const apiRoutes = (context: ApiContext, keys: KeyCheck): Route[] =>
  ENDPOINTS.map((endpoint) => routeOf(endpoint, context, keys));
