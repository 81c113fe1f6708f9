import { expect } from 'chai';
import 'pay-elements';
import {
  asPhone,
  button,
  heading,
  mount,
  part,
  pause,
  record,
  scan,
  stub,
  tap,
  textOf,
  until,
} from './support/dom.js';
import { QRIS } from './support/server.js';

const MONEY = { status: 'open', amount: '150000', currency: 'IDR' };
const QR = { method: 'qris', action: { type: 'qr', payload: QRIS } };
const NUMBER = { method: 'va_bca', action: { type: 'code', number: '12345678901' } };
const inMs = (ms) => new Date(Date.now() + ms).toISOString();
const attribute = (view) => JSON.stringify(view).replaceAll('"', '&quot;');
const draw = (view, tag = 'pay-checkout') => mount(`<${tag} view="${attribute(view)}"></${tag}>`);

/** A backend that has the given routes and no others. */
function backend(routes: Record<string, (body: any) => unknown>) {
  stub(window, 'fetch', async (url, { body }) => {
    const route = routes[new URL(url).pathname.replace('/pay/session', '')];
    return route && body
      ? Response.json(route(JSON.parse(body)))
      : new Response('', { status: 404 });
  });
  return mount(`<pay-checkout token="own-${Math.random()}" poll-interval="20"></pay-checkout>`);
}

describe('a view with no token', () => {
  it('is drawn with its countdown, asks nobody, and is drawn again when set anew', async () => {
    stub(window, 'fetch', () => expect.fail('Nothing is to be asked.'));
    const successes = record('pay-success');
    const element = draw({ ...MONEY, attempt: { ...QR, expiresAt: inMs(600_000) } });
    await until(() => part('qr'));
    expect((await scan()).data).to.equal(QRIS);
    expect(textOf(part('timer'))).to.match(/Pay within (10:00|09:5\d)/);
    expect([button('I have paid'), button('Change method')]).to.eql([undefined, undefined]);

    element.view = { ...MONEY, attempt: NUMBER };
    await until(() => textOf(part('number')) === '12345678901');
    element.setAttribute('view', JSON.stringify({ ...MONEY, status: 'paid' }));
    await until(() => heading() === 'Payment successful');
    expect(successes).to.have.length(1);

    element.view = { ...MONEY, orderId: 'next', status: 'paid' };
    await until(() => successes.length === 2);
  });

  it('works in an element of one kind, and ends when its time is up', async () => {
    const expiries = record('pay-expire');
    draw({ ...MONEY, attempt: { ...NUMBER, expiresAt: inMs(1200) } }, 'pay-va');
    await until(() => textOf(part('number')) === '12345678901');
    await until(() => heading() === 'The time to pay has run out');
    expect(expiries).to.have.length(1);
  });

  it('is not one that came with a token which has been taken away', async () => {
    stub(window, 'fetch', () => new Promise(() => {}));
    const view = attribute({ ...MONEY, attempt: QR });
    const element = mount(`<pay-checkout kiosk token="own" view="${view}"></pay-checkout>`);
    await until(() => part('qr'));
    element.removeAttribute('token');
    await until(() => part('idle'));
  });

  it('opens a wallet’s app on a phone, and has its page for when nothing opens', async () => {
    asPhone();
    const action = { type: 'redirect', url: 'https://wallet.example/pay', appUrl: 'wallet://pay' };
    const element = draw({ ...MONEY, attempt: { method: 'dana', action } });
    element.addEventListener('pay-navigate', (event) => event.preventDefault());
    const link = () => button('Continue to DANA');
    expect((await until(link)).href).to.equal(action.appUrl);
    await tap(link());
    await tap(await until(() => button('Nothing opened? Use a QR code')));
    await until(() => link()?.href === action.url);
  });

  for (const [field, change] of Object.entries({
    status: { status: 'settlement' },
    amount: { amount: '150.000' },
    currency: { currency: 'Rp' },
    expiresAt: { expiresAt: '2030-01-31 17:00:00' },
    'methods[0].id': { methods: ['qris'] },
    'attempt.method': { attempt: { action: QR.action } },
    'attempt.action.payload': { attempt: { ...QR, action: { type: 'qr', qr_string: QRIS } } },
    'attempt.action.number': { attempt: { ...NUMBER, action: { type: 'code', number: 123 } } },
  })) {
    it(`gets a pay-error that names a wrong ${field}`, async () => {
      const errors = record('pay-error');
      draw({ ...MONEY, ...change });
      await until(() => textOf(part('hint'))?.startsWith('The payment could not be shown'));
      expect(errors.map(({ code }) => code)).to.eql(['invalid_view']);
      expect(errors[0].message).to.contain(`view's ${field} must be`);
    });
  }
});

describe('a backend of the shop’s own', () => {
  it('takes a payment with one route, and views as PHP writes them', async () => {
    const [errors, changes] = [record('pay-error'), record('pay-change')];
    const view = {
      status: 'OPEN',
      amount: 150000,
      currency: 'idr',
      orderId: 7,
      receipt: null,
      attempt: QR,
    };
    backend({ '': () => ({ ...view, serverTime: inMs(0) }) });
    await until(() => part('qr'));
    await pause(100);
    expect(changes).to.have.length(1);
    view.status = 'paid';
    await until(() => heading() === 'Payment successful');
    view.status = 'open';
    await pause(200);
    expect([heading(), errors]).to.eql(['Payment successful', []]);
  });

  it('lets the buyer pick a method, and offers a new code when one runs out', async () => {
    const view: any = { ...MONEY, methods: [{ id: 'qris' }, { id: 'va_bca' }] };
    const start = ({ method }) =>
      Object.assign(view, { attempt: { ...NUMBER, method, expiresAt: inMs(1500) } });
    backend({ '': () => view, '/attempts': start });
    await tap(await until(() => button('BCA')));
    await until(() => textOf(part('number')) === '12345678901');
    await until(() => button('Get a new code'));
  });

  it('streams its views, with no poll while the stream is up', async () => {
    let stream: ReadableStreamDefaultController;
    const send = (text) => stream.enqueue(new TextEncoder().encode(`${text}\n\n`));
    const sendView = (view) => send(`event: session\ndata: ${JSON.stringify(view)}`);
    const asked: string[] = [];
    stub(window, 'fetch', async (url) => {
      asked.push(new URL(url).pathname);
      const body = new ReadableStream({ start: (controller) => void (stream = controller) });
      sendView({ ...MONEY, attempt: QR });
      return new Response(body, { headers: { 'content-type': 'text/event-stream' } });
    });
    mount(`<pay-checkout token="own-stream" poll-interval="20"></pay-checkout>`);
    await until(() => part('qr'));
    send(': beat');
    await pause(100);
    expect(asked).to.eql(['/pay/session/events']);
    sendView({ ...MONEY, status: 'paid' });
    await until(() => heading() === 'Payment successful');
  });

  it('is believed about a payment at an unchanged version, and told to raise it', async () => {
    const errors = record('pay-error');
    const view = { ...MONEY, id: 'own', version: 1, methods: [], attempt: QR };
    backend({ '': () => view });
    await until(() => part('qr'));
    view.status = 'expired';
    await until(() => heading() === 'The time to pay has run out');
    view.status = 'paid';
    await until(() => heading() === 'Payment successful');
    expect([...new Set(errors.map(({ message }) => message))]).to.eql([
      "The view's version must grow when its status changes. Raise it, or leave it out.",
    ]);
  });

  it('keeps the last good screen through a wrong reply, which it names once', async () => {
    const errors = record('pay-error');
    const view = { ...MONEY, attempt: QR };
    backend({ '': () => view });
    await until(() => part('qr'));
    view.status = 'settlement';
    await until(() => errors[0]);
    await pause(100);
    expect([errors.length, !!part('qr')]).to.eql([1, true]);
  });
});
