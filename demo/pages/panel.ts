import { CONTROLS, type ControlName } from '../controls.js';
import type { Scenario } from '../scenarios/scenario.js';
import { html, type Html } from './html.js';
import { script } from './layout.js';

const buttons = (...names: ControlName[]): Html[] =>
  names.map(
    (name) =>
      html`<button data-control="${name}" aria-disabled="true">${CONTROLS[name].label}</button>`,
  );

const frame = (content: Html, orderId?: string): Html =>
  html`<aside
    class="panel"
    id="sandbox"
    aria-label="Sandbox"
    lang="en"
    dir="ltr"
    data-order="${orderId}"
  >
    <div class="panel-content">
      <h2>Sandbox <span>No money moves</span></h2>
      ${content}
    </div>
  </aside>`;

export const aboutPanel = ({ name, path, about, code, offers }: Scenario): Html =>
  frame(
    html`${!offers && html`<p class="about">${path !== '/' && html`<b>${name}.</b>`} ${about}</p>`}
      <h3>What you write</h3>
      <pre><code>${code}</code></pre>
      <h3>What runs here</h3>
      <ol class="steps">
        <li>The shop’s server prices the order and opens a session.</li>
        <li>The real adapter calls a local simulator of the provider.</li>
        <li>The server learns the outcome, and the page follows at once.</li>
      </ol>`,
  );

/** On a phone the panel is far down, so its main button also follows the checkout. It floats over nothing. */
export const dock = html`<div class="dock" lang="en" dir="ltr">
  <button data-control="pay" aria-disabled="true">Pay in the sandbox</button>
  <a href="#sandbox">More</a>
</div>`;

/** `browser/panel.ts` keeps this up to date. */
export const controlPanel = (orderId: string | undefined): Html =>
  frame(
    html`<div class="record">
        <p><span id="payment">Nothing at the provider</span><span id="payment-status"></span></p>
        <p id="hint">${orderId ? 'Pick a method in the checkout.' : 'Ring up a sale.'}</p>
      </div>
      <h3 id="as-buyer">As the buyer’s bank</h3>
      <div class="controls" role="group" aria-labelledby="as-buyer">
        ${buttons('pay', 'fail', 'expire', 'underpay')}
      </div>
      <div class="controls" role="group" aria-label="After a code has ended">
        ${buttons('payLate', 'payEarlier')}
      </div>
      <h3 id="as-provider">As the provider</h3>
      <div class="controls" role="group" aria-labelledby="as-provider">
        <label><input type="checkbox" id="drop" /> Drop webhook</label>
        ${buttons('repeat')}
      </div>
      <p id="webhooks">No webhook yet.</p>
      <h3 id="as-merchant">As the merchant</h3>
      <div class="controls" role="group" aria-labelledby="as-merchant">
        ${buttons('confirm', 'capture', 'refund', 'cancel')}
      </div>
      <h3 id="as-time">As time passes, for every order</h3>
      <div class="controls" role="group" aria-labelledby="as-time">${buttons('expireSession')}</div>
      <p id="problem" role="alert"></p>
      <h3 id="events-title">The merchant’s events</h3>
      <ol id="events" aria-labelledby="events-title" tabindex="0"></ol>
      ${script('panel')}`,
    orderId,
  );
