// The whole integration on the server. The rest of the demo is a storefront around it.
import { randomBytes, randomUUID } from 'node:crypto';
import {
  createPayServer,
  type FullPayServer,
  type PayEvent,
  type PayServerOptions,
  type SessionInput,
} from 'pay-elements/server';

export interface Order {
  id: string;
  /** The path of its page. It cannot be guessed, since any browser that has it is told the outcome. */
  page: string;
  shop: Shop;
  customerId?: string;
  /** Its first session. That one's token and link follow every edit. */
  sessionId: string;
  /** The sessions that edits have made, oldest first. */
  editIds: Set<string>;
  /** For `<pay-checkout>`. It belongs in the buyer's page, and never in a URL or a log. */
  token: string;
  /** The payment link, for a chat. */
  url: string;
  /** By id, since an event may be delivered more than once. */
  events: Map<string, PayEvent>;
}

export interface Shop {
  pay: FullPayServer;
  /** The path of the routes that the elements call. */
  endpoint: string;
  /** With the `origin` that the buyer came by, a wallet sends them back to the order's page. */
  placeOrder(terms: SessionInput, origin?: string): Promise<Order>;
  /** Puts other terms in the place of an open order's. Refused if the buyer has just paid. */
  editOrder(order: Order, terms: SessionInput, origin: string): Promise<void>;
}

/** Stands in for a shop's database. */
export const orders = new Map<string, Order>();

export const newOrderId = (): string => `TS-${randomBytes(4).toString('hex').toUpperCase()}`;

export async function openShop(options: PayServerOptions): Promise<Shop> {
  const pay = await createPayServer({
    ...options,
    merchant: {
      name: 'Toko Sandbox',
      logoUrl: '/mark.svg',
      contactUrl: 'mailto:halo@toko.example',
    },
    // A real shop ships here, on `session.paid`.
    onEvent: (event) => orders.get(event.session.orderId)?.events.set(event.id, event),
  });

  const shop: Shop = {
    pay,
    endpoint: new URL(options.publicUrl).pathname,
    async placeOrder(terms, origin) {
      const page = `/orders/${randomUUID()}`;
      const session = await pay.createSession({ ...terms, returnUrl: origin && origin + page });
      const { id: sessionId, orderId: id, customer, token, url } = session;
      const order = {
        id,
        page,
        shop,
        customerId: customer?.id,
        sessionId,
        editIds: new Set<string>(),
        token,
        url,
        events: new Map(),
      };
      orders.set(id, order);
      return order;
    },
    async editOrder({ id: orderId, page, sessionId, editIds }, terms, origin) {
      const returnUrl = origin + page;
      const { id } = await pay.createSession({ ...terms, orderId, returnUrl, replace: true });
      if (id !== sessionId) editIds.add(id);
    },
  };
  return shop;
}
