import type { Runtime } from '../runtime/runtime.js';
import { receiveWebhook } from '../actions/webhooks.js';
import { answerSetupCheck, SETUP_SENDER, takeProbeNotice } from '../doctor/receive.js';
import { deliveryOf, jsonReply } from './exchange.js';
import type { Route } from './router.js';

export function webhookRoute(deps: Runtime): Route {
  const { store, settings } = deps;
  return {
    methods: ['POST'],
    path: '/webhooks/{provider}/*',
    async handle(incoming, { params, url }) {
      const provider = params.provider!;
      const delivery = await deliveryOf(incoming, url);
      if (provider === SETUP_SENDER) return jsonReply(await answerSetupCheck(store, delivery.body));
      const { body, headers } = await receiveWebhook(deps, provider, delivery, (notice) =>
        takeProbeNotice(store, settings.logger, provider, notice),
      );
      const reply = jsonReply(body);
      Object.assign(reply.headers, headers);
      return reply;
    },
  };
}
