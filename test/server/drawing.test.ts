// `embed` cannot be led to most of these views, so this reaches for the drawing itself.
import { html, nothing } from 'lit';
import { classMap } from 'lit/directives/class-map.js';
import { expect, it, onTestFinished, vi } from 'vitest';
import { PayStatus } from '../../src/elements/pay-status/pay-status.js';
import { drawElement } from '../../src/server/embed/ssr/index.js';
import { tag, write } from '../../src/server/embed/ssr/markup.js';
import { METHODS, STATUSES, TYPES, views } from '../elements/support/views.js';
import { openBank } from '../support/bank.js';

const ACTIONS = [
  { type: 'code', number: '123456', billerCode: '70012' },
  { type: 'redirect', url: 'gojek://pay', deepLink: true, qr: 'https://pay.example/qr' },
  { type: 'form', url: 'https://pay.example/form', fields: { id: '1' }, tokenField: 'token' },
  { type: 'sdk', sdk: 'google_pay', config: {} },
];
const HOSTS = [
  tag('pay-checkout', { lang: 'en' }),
  tag('pay-checkout', { lang: 'ar', kiosk: '' }),
  tag('pay-status', { lang: 'id', theme: 'auto' }),
];

function drawn(view, host) {
  const text = write(drawElement(host, view)).replace(/<style.*?<\/style>|<[^>]*>/gs, ' ');
  expect(text, JSON.stringify(view)).toMatch(/\w{4}|&#/);
  expect(text, JSON.stringify(view)).not.toMatch(/undefined|\[object|Symbol|NaN|\{\w+\}/);
}

it.each(STATUSES)('draws every screen of a session that is %s', (status) => {
  const all = Object.keys(TYPES).flatMap((type: any) => [...views(type, status)]);
  all.forEach((view, at) =>
    (status === 'open' ? HOSTS : [HOSTS[at % 3]]).forEach((host) => drawn(view, host)),
  );
});

it('draws every kind of method and of action', () => {
  const [view] = views('pay', 'open');
  const methods = Object.values(METHODS);
  const items = [{ name: 'Kopi', price: '150000', quantity: 1 }];
  for (const host of HOSTS) {
    drawn(
      {
        ...view,
        methods,
        items,
        save: 'optional',
        ruledOut: [{ id: 'ovo', kind: 'ewallet', max: '1' }],
      },
      host,
    );
    for (const method of methods) {
      drawn({ ...view, methods: [method] }, host);
      for (const action of ACTIONS) {
        const attempt = {
          id: 'pa_1',
          method: method.id,
          status: 'pending',
          action,
          expiresAt: view.expiresAt,
        };
        drawn({ ...view, methods, attempt }, host);
      }
    }
  }
});

it.each([
  ['a symbol', () => html`<p>${nothing}</p>`],
  ['a symbol in an attribute', () => html`<p title=${nothing}></p>`],
  ['another directive', () => html`<p class=${classMap({ a: true })}></p>`],
  ['a node', () => html`<p>${new Date()}</p>`],
  // prettier-ignore
  ['a tag that is not closed', () => html`<p>a<br>b</p>`],
  ['a comment', () => html`<!-- a -->`],
  ['an entity', () => html`<p>a&nbsp;b</p>`],
  // prettier-ignore
  ['single quotes', () => html`<p class='a b'></p>`],
])('says so when a template has %s, and the sale goes on', async (_, template) => {
  const spy = vi.spyOn(PayStatus.prototype as any, 'renderContent').mockImplementation(template);
  onTestFinished(() => spy.mockRestore());
  const bank = await openBank();
  const { id } = await bank.paidOrder();
  expect(await bank.pay.embed(id)).toMatch(/^<pay-checkout [^>]*><\/pay-checkout><script/);
  expect(bank.logged(/could not draw/)).toMatchObject([
    { level: 'error', error: expect.stringContaining('The server cannot draw') },
  ]);
});
