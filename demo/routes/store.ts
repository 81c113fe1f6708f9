import { Router, type Request, type Response } from 'express';
import { PayError, type SessionInput } from 'pay-elements/server';
import type { Backend } from '../backend.js';
import { lineOf, readBasket, totalOf, type Line, type ProductId } from '../catalog.js';
import type { Audience } from '../pages/layout.js';
import { orderPage } from '../pages/order.js';
import { outcomePage } from '../pages/outcome.js';
import { storefrontPage } from '../pages/storefront.js';
import { explainNoMethod } from '../refusals.js';
import { FLOWS } from '../scenarios/flows.js';
import { PROVIDERS } from '../scenarios/providers.js';
import type { Scenario, Terms } from '../scenarios/scenario.js';
import { FRONTENDS, HOME } from '../scenarios/storefronts.js';
import { newOrderId, orders, type Order } from '../shop.js';
import type { Words } from '../words/en.js';
import { languageOf } from './language.js';
import { noSuchOrder, visitorId } from './visitor.js';

const RENEWAL = [lineOf('gayo', 'IDR')];

function readChoice(
  { offers, currency }: Scenario,
  words: Words,
  form: Record<string, unknown> = {},
): { items?: Line[]; terms?: Terms } {
  if (!offers) return { items: readBasket(form, currency, words) };
  const offer = offers[Number(form.offer)];
  if (!offer) throw new PayError('invalid_request', 'Pick one of the offers on the page.');
  return { items: offer.line && [offer.line], terms: offer.terms };
}

function newOrder(
  scenario: Scenario,
  items: Line[] | undefined,
  request: Request,
  response: Response,
): SessionInput {
  const { products } = languageOf(request).words;
  return {
    ...scenario.terms,
    orderId: newOrderId(),
    items: items?.map((line) => ({ ...line, name: products[line.id].name })),
    amount: items && totalOf(items),
    currency: scenario.currency,
    customer: { id: visitorId(request, response), name: 'Test Buyer', email: 'buyer@example.com' },
    metadata: { scenario: scenario.path },
  };
}

/** The order that the visitor's basket has become, for as long as it is open. */
async function openOrder(
  { path, offers }: Scenario,
  customerId: string,
): Promise<{ order: Order; basket: Line[] } | undefined> {
  const order = [...orders.values()].findLast((each) => each.customerId === customerId);
  const session = await order?.shop.pay.findSession(order.id);
  if (offers || session?.status !== 'open' || session.metadata?.scenario !== path) return undefined;
  const basket = session.items!.map(({ id, price, quantity }) => ({
    id: id as ProductId,
    price: Number(price),
    quantity,
  }));
  return { order: order!, basket };
}

/** The storefronts, the orders placed in them, and the page where each order is paid. */
export function storeRoutes({ shop, safeAcceptanceShop, simulation }: Backend): Router {
  const router = Router();
  const simulated = !!simulation;
  const audienceOf = (request: Request): Audience => ({ language: languageOf(request), simulated });
  const scenarios = [HOME, ...FRONTENDS, ...(simulated ? [...PROVIDERS, ...FLOWS] : [])];

  for (const scenario of scenarios) {
    router.get(scenario.path, async (request, response) => {
      const customerId = visitorId(request, response);
      const saved = scenario.showsSavedMethods && (await shop.pay.listSavedMethods(customerId));
      const own = saved && saved.filter(({ method }) => scenario.terms.methods?.includes(method));
      const { basket } = (await openOrder(scenario, customerId)) ?? {};
      const storefront = { scenario, basket, saved: own || undefined };
      response.send(storefrontPage(storefront, audienceOf(request)));
    });

    router.post(scenario.path, async (request, response) => {
      const audience = audienceOf(request);
      const { words } = audience.language;
      const { items, terms } = readChoice(scenario, words, request.body);
      const order = { ...newOrder(scenario, items, request, response), ...terms };
      // The buyer may have come by another name than the demo's own, such as a tunnel's.
      const origin = request.get('origin') ?? `${request.protocol}://${request.host}`;
      const seller = scenario.frontend === 'safe-acceptance' ? safeAcceptanceShop! : shop;
      const open = (await openOrder(scenario, order.customer!.id!))?.order;
      try {
        if (open) await seller.editOrder(open, order, origin);
        response.redirect(303, (open ?? (await seller.placeOrder(order, origin))).page);
      } catch (error) {
        if (!(error instanceof PayError)) throw error;
        // It was paid a moment ago, and its page has the receipt.
        if (open && error.code === 'order_conflict') return response.redirect(303, open.page);
        if (error.code !== 'no_method' && error.code !== 'outcome_unknown') throw error;
        const refusal =
          error.code === 'no_method' ? explainNoMethod(error, scenario, words) : words.notChanged;
        response
          .status(error.status)
          .send(storefrontPage({ scenario, basket: items, refusal }, audience));
      }
    });

    if (!scenario.showsSavedMethods) continue;

    router.post(`${scenario.path}/:methodId/charge`, async (request, response) => {
      const order = newOrder(scenario, RENEWAL, request, response);
      const methodId = String(request.params.methodId);
      // Placed first only so that the demo has an order to file the events under.
      const { page } = await shop.placeOrder({ ...order, methods: [methodId] });
      await shop.pay.chargeSavedMethod(methodId, order);
      response.redirect(303, page);
    });

    router.post(`${scenario.path}/:methodId/remove`, async (request, response) => {
      const customerId = visitorId(request, response);
      await shop.pay.removeSavedMethod(customerId, String(request.params.methodId));
      response.redirect(303, scenario.path);
    });
  }

  // Also the `returnUrl`, and so opened by whichever browser the wallet or the bank's app picks.
  return router.get('/orders/:page', async (request, response) => {
    const order = [...orders.values()].find(
      ({ page }) => page === `/orders/${request.params.page}`,
    );
    if (!order) throw noSuchOrder(request);
    const audience = audienceOf(request);
    const { pay, endpoint } = order.shop;
    if (order.customerId !== visitorId(request, response)) {
      return void response.send(outcomePage(await pay.getView(order.sessionId), audience));
    }
    const session = (await pay.findSession(order.id))!;
    const scenario = scenarios.find(({ path }) => path === session.metadata?.scenario) ?? HOME;
    const { nonce } = response.locals;
    const lang = audience.language.tag;
    const embedded = scenario.frontend
      ? undefined
      : await pay.embed(order.sessionId, { endpoint, nonce, lang, theme: 'auto' });
    const view = await pay.getView(order.sessionId);
    response.send(orderPage({ scenario, order, session, view, embedded }, audience));
  });
}
