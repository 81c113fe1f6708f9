import { randomUUID } from 'node:crypto';
import { Router, type Response } from 'express';
import { PayError } from 'pay-elements/server';
import type { Backend } from '../backend.js';
import { cashierPage, displayPage } from '../pages/kiosk.js';
import { newOrderId, type Order } from '../shop.js';
import { languageOf } from './language.js';
import { visitorId } from './visitor.js';

interface Till {
  /** The only secret that a display needs, so that it can be another device. */
  displayId: string;
  displays: Set<Response>;
  sale?: Order;
}

/** A cashier rings up sales, and each display of that till is told the current sale's token. */
export function tillRoutes({ shop, simulation }: Backend): Router {
  const { pay } = shop;
  const tills = new Map<string, Till>();

  function tillOf(cashierId: string): Till {
    const till = tills.get(cashierId) ?? { displayId: randomUUID(), displays: new Set() };
    tills.set(cashierId, till);
    return till;
  }

  function tillShownOn(displayId: string): Till {
    const till = [...tills.values()].find((each) => each.displayId === displayId);
    if (till) return till;
    throw new PayError('not_found', 'This display has no till. Open it from the Kiosk page.', 404);
  }

  function tell(display: Response, { sale }: Till): void {
    display.write(`data: ${JSON.stringify({ token: sale?.token })}\n\n`);
  }

  /** A code that leaves the screen unpaid must stop being payable. */
  async function replaceSale(till: Till, sale?: Order): Promise<void> {
    const previous = till.sale;
    till.sale = sale;
    for (const display of till.displays) tell(display, till);
    if (!previous) return;
    await pay.cancel(previous.sessionId).catch((error: PayError) => {
      if (error.code !== 'not_cancelable') throw error;
    });
  }

  return Router()
    .get('/kiosk', (request, response) => {
      const { displayId, sale } = tillOf(visitorId(request, response));
      const audience = { language: languageOf(request), simulated: !!simulation };
      response.send(cashierPage(`/kiosk/displays/${displayId}`, sale, audience));
    })
    .post('/kiosk/sales', async (request, response) => {
      const cashierId = visitorId(request, response);
      const sale = await shop.placeOrder({
        orderId: newOrderId(),
        amount: request.body?.amount,
        currency: 'IDR',
        methods: ['qris'],
        providerPreference: simulation && request.body?.printed ? 'static-qris' : 'midtrans',
        customer: { id: cashierId },
        expiresIn: 300,
      });
      await replaceSale(tillOf(cashierId), sale);
      response.json({ orderId: sale.id, token: sale.token });
    })
    .post('/kiosk/confirm', async (request, response) => {
      const { sale } = tillOf(visitorId(request, response));
      if (!sale) throw new PayError('invalid_request', 'There is no sale to confirm.', 409);
      await pay.confirm(sale.sessionId);
      response.json({});
    })
    .post('/kiosk/clear', async (request, response) => {
      await replaceSale(tillOf(visitorId(request, response)));
      response.json({});
    })
    .get('/kiosk/displays/:displayId', (request, response) => {
      tillShownOn(request.params.displayId);
      response.send(displayPage(languageOf(request)));
    })
    .get('/kiosk/displays/:displayId/sales', (request, response) => {
      const till = tillShownOn(request.params.displayId);
      response.type('text/event-stream');
      till.displays.add(response.on('close', () => till.displays.delete(response)));
      tell(response, till);
    });
}
