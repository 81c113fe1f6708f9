import * as z from 'zod';
import { packageVersion } from '../version.js';
import type { Endpoint } from './endpoint.js';
import { ENDPOINTS } from './endpoints.js';
import type { JsonSchema } from '../../server/inner.js';
import { inputSchemaOf } from './routes.js';
import * as shapes from './schemas.js';

const { Error: Failure, Event, Health } = shapes;
const components = z.registry<{ id: string }>();
for (const [id, shape] of Object.entries(shapes)) components.add(shape, { id });

const reference = (id: string): string => `#/components/schemas/${id}`;

const jsonNamed = (id: string): object => ({
  'application/json': { schema: { $ref: reference(id) } },
});

const json = (shape: z.ZodType): object => jsonNamed(components.get(shape)!.id);

function parameter(name: string, place: string, required: boolean = true): object {
  return { name, in: place, required, schema: { type: 'string' } };
}

function responses(reply: Endpoint['reply'], asFile?: Endpoint['asFile']): object {
  const type = reply === 'csv' ? 'text/csv' : asFile?.type.split(';')[0];
  const description = asFile
    ? `Done. It is ${type}, unless Accept names application/json.`
    : 'Done.';
  const file = type && { [type]: { schema: { type: 'string' } } };
  return {
    200: { description, content: { ...file, ...(reply !== 'csv' && json(reply)) } },
    default: { description: 'Not done. Branch on error.code.', content: json(Failure) },
  };
}

const RATE_LIMITED = {
  description: 'Not done: the key is over its rate limit, or too many wrong ones were sent.',
  headers: { 'Retry-After': { description: 'In seconds.', schema: { type: 'integer' } } },
  content: json(Failure),
};

function operation(endpoint: Endpoint): object {
  const { name, method, path, summary, bodyName, reply } = endpoint;
  const { properties = {}, required = [] } = inputSchemaOf(endpoint) ?? {};
  const query = method === 'POST' ? [] : (Object.entries(properties) as [string, JsonSchema][]);
  return {
    operationId: name,
    summary,
    parameters: [
      ...[...path.matchAll(/\{(\w+)\}/g)].map(([, each]) => parameter(each!, 'path')),
      ...query.map(([each, { description }]) => ({
        ...parameter(each, 'query', required.includes(each)),
        description,
      })),
      ...(endpoint.takesIdempotencyKey ? [parameter('Idempotency-Key', 'header', false)] : []),
    ],
    requestBody: bodyName && { required: required.length > 0, content: jsonNamed(bodyName) },
    responses: { ...responses(reply, endpoint.asFile), 429: RATE_LIMITED },
  };
}

function probe(operationId: string, summary: string): object {
  return { get: { operationId, summary, security: [], responses: responses(Health) } };
}

const OPEN_PATHS = {
  '/health': probe('checkHealth', 'Answers while the process runs.'),
  '/ready': probe(
    'checkReadiness',
    'Answers 503 if the database cannot be reached or takes no writes.',
  ),
  '/metrics': {
    get: {
      operationId: 'getMetrics',
      summary: 'Prometheus metrics. Needs a bearer token if PAY_METRICS_TOKEN is set.',
      security: [{}, { metricsToken: [] }],
      responses: {
        200: { description: 'Done.', content: { 'text/plain': { schema: { type: 'string' } } } },
      },
    },
  },
  '/v1/webhook/{provider}': {
    post: {
      operationId: 'receiveWebhook',
      summary: "For providers. It takes the provider's own body and signature.",
      security: [],
      parameters: [parameter('provider', 'path')],
      responses: {
        200: { description: 'Stored. The body is what the provider expects.' },
        default: { description: 'Refused.', content: json(Failure) },
      },
    },
  },
};

const EVENT = {
  operationId: 'receiveEvent',
  summary: 'POSTed to PAY_EVENTS_URL, signed to the Standard Webhooks specification.',
  security: [],
  parameters: ['id', 'timestamp', 'signature'].map((name) =>
    parameter(`webhook-${name}`, 'header'),
  ),
  requestBody: { required: true, content: json(Event) },
  responses: {
    '2XX': {
      description:
        'Taken. After any other answer it is sent again, no sooner than a Retry-After asks.',
    },
  },
};

export function openApiDocument(serverUrl: string): object {
  const paths: Record<string, object> = {};
  for (const each of ENDPOINTS) {
    paths[each.path] = { ...paths[each.path], [each.method.toLowerCase()]: operation(each) };
  }
  // As input, a reply's schema allows more fields, so generated clients survive a newer service.
  const { schemas } = z.toJSONSchema(components, { io: 'input', uri: reference });
  return {
    openapi: '3.1.0',
    info: { title: 'pay-elements merchant API', version: packageVersion() },
    servers: [{ url: serverUrl }],
    security: [{ apiKey: [] }],
    paths: { ...paths, ...OPEN_PATHS },
    webhooks: { event: { post: EVENT } },
    components: {
      securitySchemes: {
        apiKey: { type: 'apiKey', in: 'header', name: 'X-Api-Key' },
        metricsToken: { type: 'http', scheme: 'bearer' },
      },
      schemas: Object.fromEntries([
        ...ENDPOINTS.flatMap((each) =>
          each.bodyName ? [[each.bodyName, inputSchemaOf(each)]] : [],
        ),
        ...Object.entries(schemas).map(([id, { $schema, $id, ...schema }]) => [id, schema]),
      ]),
    },
  };
}
