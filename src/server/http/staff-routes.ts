import { RateLimit } from '../../common/rate-limit.js';
import type { StaffDesk } from '../actions/staff-desk.js';
import { isStaffToken, type Grant, type StaffTokens } from '../actions/staff-tokens.js';
import type { Runtime } from '../runtime/runtime.js';
import { csvReply, jsonReply, streamReply, type Reply } from './exchange.js';
import type { Origins } from './origins.js';
import type { Route } from './router.js';
import { invalidToken, TokenCalls, type TokenCall } from './token-calls.js';

const READS = ['overview', 'payments', 'payment'] as const;
const ACTS = ['refresh', 'refund', 'confirm', 'dismiss'] as const;

type Answer = (grant: Grant, fields: Record<string, unknown>) => Promise<Reply>;

/** With the token in the header, a call that needs no fields may have no body. */
async function fieldsOf({ incoming, body }: TokenCall): Promise<Record<string, unknown>> {
  const hasBody = incoming.method === 'POST' && incoming.headers.get('content-type');
  const { token, ...fields } = Object(body ?? (hasBody ? await incoming.json() : {}));
  return fields;
}

/** The routes that `<pay-payments>` calls. */
export function staffRoutes(
  { settings, feeds }: Runtime,
  { desk, tokens }: { desk: StaffDesk; tokens: StaffTokens },
  origins: Origins,
): Route[] {
  const { requestsPerMinute: perMinute } = settings.limits;
  const message = `This staff token is over its limit of ${perMinute} requests a minute. Wait, then retry.`;
  const rateLimit = new RateLimit({ perMinute, message, clock: settings.steadyClock });
  const calls = new TokenCalls(origins, isStaffToken);

  const route = (name: string, answer: Answer, quiet?: boolean): Route[] =>
    calls.routes({ methods: ['POST'], path: `/staff/${name}`, quiet }, async (call) => {
      rateLimit.refuseIfSpent(call.token);
      const grant = await tokens.read(call.token);
      if (!grant) throw invalidToken(call, 'staffToken');
      rateLimit.spend(call.token);
      return answer(grant, await fieldsOf(call));
    });
  const asJson =
    (name: (typeof READS | typeof ACTS)[number]): Answer =>
    async (grant, fields) =>
      jsonReply(await desk[name](grant, fields));

  return [
    ...READS.flatMap((name) => route(name, asJson(name), true)),
    ...ACTS.flatMap((name) => route(name, asJson(name))),
    ...route('export', async (grant, fields) => csvReply(await desk.export(grant, fields))),
    ...route('events', async (grant) => streamReply(await feeds.start(grant)), true),
  ];
}
