import { Router } from 'express';
import type { StaffToken } from 'pay-elements/server';
import type { Backend } from '../backend.js';
import { html } from '../pages/html.js';
import { layout } from '../pages/layout.js';
import type { Shop } from '../shop.js';
import { languageOf } from './language.js';

export const ownerToken = ({ pay }: Shop): Promise<StaffToken> =>
  pay.staffToken({ by: 'Demo', can: ['refund', 'confirm', 'export'] });

/** A shop's admin page. The demo signs no one in, so with a real account its terminal has the link instead. */
export function staffRoutes({ shop, simulation }: Backend): Router {
  return Router().get('/staff', async (request, response) => {
    const main = simulation
      ? html`<h1 class="unseen" lang="en">Staff</h1>
          <p class="lead" lang="en">
            To get something to settle, order in the shop and press “Wrong amount” in its sandbox.
          </p>
          <pay-payments token="${(await ownerToken(shop)).token}" theme="auto"></pay-payments>`
      : html`<h1 lang="en">Staff</h1>
          <p class="lead" lang="en">
            These payments are real, so their link is in the demo’s terminal.
          </p>`;
    const head = html`<script src="/pay-elements.payments.js" defer></script>`;
    const audience = { language: languageOf(request), simulated: !!simulation };
    response.send(layout(audience, { title: 'Staff', path: '/staff', head, main }));
  });
}
