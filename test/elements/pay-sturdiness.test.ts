import { expect } from 'chai';
import 'pay-elements';
import { all, button, heading, mount, part, pause, record, shown } from './support/dom.js';
import { stub, textOf, until } from './support/dom.js';
import { FakeServer, METHODS } from './support/server.js';

const show = (server: FakeServer, tag = 'pay-checkout') =>
  mount(`<${tag} token="${server.token}">`);

function breakQrCodes() {
  stub(console, 'error', () => {});
  stub(Uint8Array.prototype, 'slice', () => {
    throw new TypeError('slice is not itself');
  });
}

/** As a page translator does: each text that it may touch becomes an element. */
function translate() {
  for (const element of all('*')) {
    if (element.closest('[translate=no], style')) continue;
    for (const node of [...element.childNodes]) {
      if (node.nodeType !== Node.TEXT_NODE) continue;
      const font = document.createElement('font');
      font.textContent = node.data.replace(/\d/g, '#');
      node.replaceWith(font);
    }
  }
}

describe('when drawing throws', () => {
  it('offers the other methods, and names the likely cause once', async () => {
    const errors = record('pay-error');
    breakQrCodes();
    stub(window, 'MooTools', {});
    show(new FakeServer().attempt('qris'));
    await until(() => button('BCA'));
    expect(textOf(part('notice'))).to.include('cannot be used here');
    button('BCA').click();
    await until(() => textOf(part('number')));
    expect(errors.map(({ code }) => code)).to.eql(['unsupported']);
    expect(errors[0].message).to.match(/<pay-qris>.*slice is not itself.*MooTools/);
  });

  it('leaves a lone element with a message and a way to try again', async () => {
    breakQrCodes();
    show(new FakeServer({ methods: [METHODS.qris] }), 'pay-qris auto-start');
    await until(() => button('Try again'));
    expect(shown('[role=alert]')).to.eql([]);
  });

  it('says so in place of the checkout, and recovers when the cause has gone', async () => {
    const errors = record('pay-error');
    stub(console, 'error', () => {});
    const server = new FakeServer({ items: [], merchant: {} });
    show(server);
    expect(textOf(await until(() => shown('[role=alert]')[0]))).to.include('could not be shown');
    await pause(1100);
    server.change({ merchant: undefined });
    await until(() => button('BCA'));
    expect(shown('[role=alert]')).to.eql([]);
    expect(errors).to.have.length(1);
  });
});

describe('under a page translator', () => {
  it('keeps numbers true, the clock running and changing texts current', async () => {
    const errors = record('pay-error');
    const steps = { languages: { en: [{ title: 'App', steps: ['Send Rp 150.000 to 00123.'] }] } };
    const server = new FakeServer().attempt('va_bca', { steps });
    stub(navigator.clipboard, 'writeText', async () => {});
    show(server);
    await until(() => textOf(part('number')));
    translate();
    expect(['number', 'amount'].map((name) => textOf(part(name)))).to.eql([
      '00123456789',
      'Rp 150.000',
    ]);
    expect(textOf(shown('li')[0])).to.equal('Send Rp 150.000 to 00123.');
    const clock = textOf(part('timer'));
    await until(() => textOf(part('timer')) !== clock);
    expect(textOf(part('timer'))).to.match(/^Pay within 1\d:\d\d$/);
    part('copy-button').click();
    await until(() => button('Copied'));
    server.change({ checking: true });
    await until(() => heading() === 'Checking your payment');
    translate();
    server.change({ checking: false, status: 'canceled' });
    await until(() => heading() === 'Payment canceled');
    expect(errors).to.eql([]);
  });
});

describe('the built scripts', () => {
  for (const name of ['', '.ar', '.pt-BR', '.google-pay', '.xendit-components']) {
    it(`pay-elements${name}.js is ASCII, and so reads the same in any charset`, async () => {
      const bytes = await (await fetch(`/dist/pay-elements${name}.js`)).bytes();
      expect(bytes.length).to.be.above(1000);
      expect(bytes.findIndex((byte) => byte > 127)).to.equal(-1);
    });
  }
});
