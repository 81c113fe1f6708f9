import { expect } from 'chai';
import 'pay-elements';
import { afterTest, all, announced, browser, button, focused, heading } from './support/dom.js';
import { mount, part, pause, record, shown, stub, tap, textOf, until } from './support/dom.js';
import { FakeServer, gate, METHODS, refusal } from './support/server.js';

const show = (server: FakeServer, tag = 'pay-checkout') =>
  mount(`<${tag} token="${server.token}" poll-interval="20">`);
const method = (id: string) => until(() => shown(`[value=${id}]`)[0]);
const press = async (label: string) => (await until(() => button(label))).click();
const says = (words: string) => until(() => heading() === words);
const lost = () => Promise.reject(new TypeError('Failed to fetch'));

const HALF = { amount: '75000', currency: 'IDR' };
const merchant = { name: 'Toko', contactUrl: 'https://chat.example/toko' };

describe('money that paid nothing', () => {
  const halfPaid = (session = {}) =>
    new FakeServer({ merchant, strayPayments: [HALF], ...session })
      .attempt('qris')
      .endAttempt('failed', 'amount_mismatch');

  it('leads with the shop, takes two steps to pay again, and stays on the receipt', async () => {
    const server = halfPaid();
    show(server);
    await says('Rp 75.000 received');
    expect(shown('[part~=button]').map(textOf)).to.eql(['Contact the shop', 'Pay again…']);
    expect(part('contact-link').href).to.equal(merchant.contactUrl);
    expect(announced()).to.include('Rp 75.000 received. It was not counted');

    await press('Pay again…');
    await says('Pay the full Rp 150.000?');
    await press('Yes, pay Rp 150.000');
    (await method('qris')).click();
    await until(() => part('qr'));
    expect(textOf(part('notice'))).to.include('A payment of Rp 75.000');

    server.change({ status: 'paid' });
    await says('Payment successful');
    expect(textOf(part('notice'))).to.include('A separate payment of Rp 75.000');
    server.change({ strayPayments: [] });
    await until(() => !part('notice'));
  });

  it('starts a sole method only after both steps, and asks anew when more comes', async () => {
    const server = halfPaid({ methods: [METHODS.qris] });
    show(server);
    await press('Pay again…');
    await press('Go back');
    await press('Pay again…');
    expect(server.calls('attempts')).to.eql([]);
    await press('Yes, pay Rp 150.000');
    await until(() => part('qr'));
    server.change({ strayPayments: [HALF, { ...HALF, amount: '1000' }] });
    await says('Rp 75.000 + Rp 1.000 received');
  });

  it('is heard of after a cancel, and wakes a kiosk that had gone idle', async () => {
    const server = new FakeServer({ status: 'canceled', methods: [] });
    show(server, 'pay-checkout kiosk idle-after="0.01"');
    await until(() => part('idle'));
    server.change({ strayPayments: [HALF] });
    await says('Rp 75.000 received');
    expect(textOf(part('hint'))).to.include('ask the cashier');
  });

  it('ends the paying where an older server gives no amount', async () => {
    show(new FakeServer().attempt('qris').endAttempt('failed', 'amount_mismatch'));
    await says('Payment not completed');
    expect(textOf(part('hint'))).to.include('Do not pay again. Contact the shop');
    expect([part('methods'), button('Pay again…')]).to.eql([undefined, undefined]);
  });

  it('never links to a contact address that runs script', async () => {
    show(halfPaid({ merchant: { name: 'Toko', contactUrl: 'javascript:alert(1)' } }));
    await says('Rp 75.000 received');
    expect(part('contact-link')).to.equal(undefined);
  });
});

describe('a message', () => {
  it('says nothing of a lost reply once the stream has brought the number', async () => {
    const server = new FakeServer();
    const errors = record('pay-error');
    server.before = async (route) => {
      if (route !== 'attempts') return;
      server.attempt('va_bca');
      await until(() => element.state.view.attempt);
      return lost();
    };
    const element = show(server);
    (await method('va_bca')).click();
    await until(() => textOf(part('number')));
    expect([part('notice'), errors]).to.eql([undefined, []]);
  });

  it('says only that the method was not changed, beside a number that can be paid', async () => {
    const server = new FakeServer().attempt('va_bca');
    server.before = (route) => (route === 'attempts' ? lost() : undefined);
    show(server);
    await press('Change method');
    (await method('qris')).click();
    await until(() => textOf(part('notice')) === 'The method could not be changed.');
    expect(textOf(part('number'))).to.equal('00123456789');
  });

  it('does not call a lost request a failed payment, and announces each refusal', async () => {
    const server = new FakeServer();
    server.before = (route) => (route === 'attempts' ? lost() : undefined);
    show(server);
    (await method('qris')).click();
    await until(() => announced()?.startsWith('Your request got no answer.'));
    const words = () =>
      [...all('[role=status]')[0].childNodes].find((node) => /answer/.test(node.data));
    const first = words();
    (await method('qris')).click();
    await until(() => words() && words() !== first);
  });

  it('tells a buyer who never saw a code that nothing was charged', async () => {
    const server = new FakeServer();
    server.before = (route) => {
      if (route !== 'attempts') return;
      server.attempt('qris', { status: 'creating', debits: false, action: undefined });
      return pause(20).then(() => refusal(503, 'outcome_unknown'));
    };
    show(server);
    (await method('qris')).click();
    await says('This is taking longer than usual');
    expect(textOf(part('hint'))).to.include('not been charged');
  });

  it('about the connection goes when the connection is back', async () => {
    const server = new FakeServer().attempt('va_bca');
    show(server);
    await until(() => server.streams.size && button('I have paid'));
    server.cut();
    await until(() => announced() === 'No connection');
    await press('I have paid');
    await until(() => shown('.remark')[0]);
    server.network = 'up';
    await until(() => !part('notice'));
    expect(announced()).to.equal('');
  });

  it("is one for the screen and the live region when a wallet's link runs out", async () => {
    show(new FakeServer().attempt('gopay').endAttempt('expired'));
    await says('This request has expired');
    expect(announced()).to.equal(heading());
    expect(textOf(part('hint'))).to.equal('If you have already paid, do not pay again.');
  });

  it('tells a buyer who is back from a hosted page that nothing is confirmed', async () => {
    show(new FakeServer().attempt('gopay'));
    expect(textOf(await until(() => part('hint')))).to.include('No payment is confirmed yet.');
  });

  for (const status of ['expired', 'canceled']) {
    it(`says that a hold which is ${status} charged nothing`, async () => {
      show(new FakeServer({ status }).attempt('card', { status, held: true, action: undefined }));
      await says('Nothing was charged');
    });
  }

  it('says that another session has paid the order', async () => {
    show(new FakeServer({ status: 'canceled', paidElsewhere: true }));
    await says('This order is already paid');
  });

  it("keeps a merchant's own text in a session that only saves", async () => {
    const element = show(new FakeServer({ type: 'save', amount: '0' }));
    await says('Choose a method to save');
    element.strings = { choose: 'Pick one' };
    await says('Pick one');
  });

  it('names the fault of an element with no session, and goes when it gets one', async () => {
    const logged: string[] = [];
    stub(console, 'error', (line: string) => logged.push(line));
    const element = mount('<pay-checkout></pay-checkout><pay-checkout kiosk></pay-checkout>');
    await says('This is taking longer than usual');
    expect(logged).to.have.length(1);
    expect(logged[0]).to.include('<pay-checkout> has no session');
    element.token = new FakeServer().token;
    await says('Choose how to pay');
  });
});

describe('money and consent', () => {
  it('takes no tap on a saved method that has just appeared', async () => {
    const server = new FakeServer({ methods: [METHODS.saved, METHODS.qris] });
    const element = show(server);
    const hit = gate();
    element.addEventListener('pay-change', async () => {
      const row = await method('sm_1');
      const { x, y } = row.getBoundingClientRect();
      hit.resolve(
        row
          .getRootNode()
          .elementsFromPoint(x + 20, y + 20)
          .includes(row),
      );
    });
    expect(await hit.promise).to.equal(false);
    await tap(await method('sm_1'));
    await until(() => server.calls('attempts').length);
  });

  it('names linking, and links only after the buyer has agreed', async () => {
    const link = { id: 'gopay_link', kind: 'ewallet', needs: 'phone', links: true, savable: true };
    const server = new FakeServer({ save: 'optional', methods: [METHODS.gopay, link] });
    show(server);
    await press('Link GoPay');
    expect(textOf(await until(() => part('notice')))).to.include('will be linked to this shop');
    expect([part('consent'), server.calls('attempts')]).to.eql([undefined, []]);
    // As autofill does, with no event.
    part('input').value = '\u202a+62\u00a0812\u20113456\u2011٧٨٩٠\u202c';
    await press('Agree and link');
    const [{ body }] = await until(() => server.calls('attempts')[0] && server.calls('attempts'));
    expect(body.details).to.eql({ phone: '+6281234567890', save: true });
  });

  it('keeps the tick over a decline and a new page', async () => {
    const server = new FakeServer({ save: 'optional', methods: [METHODS.card, METHODS.qris] });
    show(server.attempt('card', { save: true }).endAttempt('failed', 'declined'));
    expect((await until(() => part('consent'))).querySelector('input').checked).to.equal(true);
    (await method('card')).click();
    expect((await until(() => server.calls('attempts')[0])).body.details).to.eql({ save: true });
  });

  it('takes a removed method off the list once its tap has failed', async () => {
    const server = new FakeServer({ methods: [METHODS.saved, METHODS.qris, METHODS.bca] });
    show(server);
    const row = await method('sm_1');
    server.before = (route) =>
      route === 'attempts'
        ? refusal(400, 'unknown_method')
        : Response.json({ ...server.view, methods: [METHODS.qris, METHODS.bca] });
    row.click();
    await until(() => part('notice') && !shown('[value=sm_1]')[0]);
  });
});

describe('separate elements', () => {
  const layout = (server: FakeServer) =>
    mount(
      `<div><p><pay-status token="${server.token}"></pay-status></p>` +
        `<p><pay-va token="${server.token}"></pay-va></p></div>`,
    );

  it('each hear an event once, as does everything around them', async () => {
    const server = new FakeServer().attempt('va_bca');
    const page = layout(server);
    const heard: string[] = [];
    for (const node of [page, ...page.querySelectorAll('*')]) {
      node.addEventListener('pay-success', () => heard.push(node.localName));
    }
    const onDocument = record('pay-success');
    await until(() => server.streams.size);
    server.change({ status: 'paid' });
    await says('Payment successful');
    expect(heard.sort()).to.eql(['div', 'p', 'p', 'pay-status', 'pay-va']);
    expect(onDocument).to.have.length(1);
  });

  it('hand the focus to the receipt', async () => {
    const server = new FakeServer().attempt('va_bca');
    layout(server);
    (await until(() => server.streams.size && part('copy-button'))).focus();
    server.change({ status: 'paid' });
    await until(() => textOf(focused()) === 'Payment successful');
  });

  it('bring the receipt into view, without taking the focus', async () => {
    const server = new FakeServer().attempt('va_bca');
    const page = layout(server);
    page.style.paddingBottom = '200vh';
    await browser('viewport', { width: 360, height: 300 });
    afterTest(() => browser('viewport', { width: 800, height: 600 }));
    (await until(() => server.streams.size && button('I have paid'))).scrollIntoView();
    server.change({ status: 'paid' });
    await says('Payment successful');
    await until(() => part('heading').getBoundingClientRect().top >= 0);
    expect(focused()).to.equal(document.body);
  });
});
