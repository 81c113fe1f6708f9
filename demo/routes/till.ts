import { createHash } from 'node:crypto';
import { Router, type Request, type Response } from 'express';
import { PayError } from 'pay-elements/server';
import type { Backend } from '../backend.js';
import { formatPrice } from '../money.js';
import { cashierPage, displayPage } from '../pages/kiosk.js';
import { orders } from '../shop.js';
import { languageOf } from './language.js';
import { ownOrder, visitorId } from './visitor.js';

/** The keypad makes the id, so that a Charge whose reply was lost is the same sale when it is repeated. */
function saleId({ body }: Request): string {
  if (/^POS-[0-9A-F]{8}$/.test(body?.orderId)) return body.orderId;
  throw new PayError('invalid_request', 'A sale needs an orderId such as POS-0A1B2C3D.');
}

/** A `no_method` error's message is for developers. A cashier gets the limit. */
function explain(request: Request, error: PayError): never {
  const limit = error.ruledOut?.find(({ max }) => max)?.max;
  if (!limit) throw error;
  const message = languageOf(request).words.till.overLimit(formatPrice(limit, 'IDR'));
  throw new PayError(error.code, message, error.status);
}

/** Each visitor is a cashier with a display. Its token holds its name, so that is not the visitor's id. */
function displayOf(request: Request, response: Response): string {
  const digest = createHash('sha256').update(visitorId(request, response)).digest('hex');
  return `till-${digest.slice(0, 12)}`;
}

export function tillRoutes({ tillShop: shop, simulation }: Backend): Router {
  const { pay, endpoint } = shop;

  return Router()
    .get('/kiosk', async (request, response) => {
      const display = displayOf(request, response);
      const [paired, staff, latest] = await Promise.all([
        pay.displayToken(display),
        pay.staffToken({ by: 'Cashier', display, can: simulation ? ['confirm', 'refund'] : [] }),
        pay.listSessions({ display, limit: 1 }),
      ]);
      const counter = {
        endpoint,
        displayUrl: `/kiosk/display#${paired.token}`,
        staffToken: staff.token,
        sale: orders.get(latest.sessions[0]?.orderId ?? ''),
      };
      const audience = { language: languageOf(request), simulated: !!simulation };
      response.send(cashierPage(counter, audience));
    })
    .post('/kiosk/sales', async (request, response) => {
      const sale = await shop
        .placeOrder({
          orderId: saleId(request),
          amount: request.body.amount,
          currency: 'IDR',
          methods: ['qris'],
          providers: [simulation && request.body.printed ? 'static-qris' : 'midtrans'],
          customer: { id: visitorId(request, response) },
          display: displayOf(request, response),
        })
        .catch((error: PayError) => explain(request, error));
      response.json({ orderId: sale.id, token: sale.token });
    })
    .post('/kiosk/sales/:orderId/confirm', async (request, response) => {
      await pay.confirm(ownOrder(request, response).sessionId, { by: 'Cashier' });
      response.json({});
    })
    .post('/kiosk/clear', async (request, response) => {
      await pay.clearDisplay(displayOf(request, response));
      response.json({});
    })
    .get('/kiosk/display', (request, response) => {
      response.send(displayPage(languageOf(request), endpoint));
    });
}
