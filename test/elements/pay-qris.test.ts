import { expect } from 'chai';
import 'pay-elements/elements/pay-qris';
import QRCode from 'qrcode';
import { announced, button, heading, mount, part, pause, record } from './support/dom.js';
import { scan, stub, textOf, until, viewport } from './support/dom.js';
import { FakeServer, gate, METHODS, QRIS, refusal } from './support/server.js';

const qris = (server: FakeServer, attributes = 'auto-start') =>
  mount(`<pay-qris token="${server.token}" ${attributes}></pay-qris>`);

describe('<pay-qris>', () => {
  for (const theme of ['light', 'dark']) {
    it(`draws the provider's string in byte mode, dark on white, in the ${theme} theme`, async () => {
      await viewport(320, 640);
      qris(new FakeServer(), `auto-start theme="${theme}"`);
      await until(() => part('qr'));
      const code = await scan();
      expect(code!.data).to.equal(QRIS);
      expect(code!.chunks.map(({ type }) => type)).to.eql(['byte']);
      expect(['merchant', 'nmid', 'amount'].map((name) => textOf(part(name)))).to.eql([
        'Toko Contoh',
        'NMID ID1020000000001',
        'Rp 150.000',
      ]);
      expect(textOf(part('timer'))).to.match(/^Pay within (15:00|14:\d\d)$/);
    });
  }

  it('draws module for module what qrcode does, with a quiet zone, in all 40 versions', async () => {
    const element = mount('<pay-qris></pay-qris>');
    const versions = new Set();
    for (let length = 1; length <= 2331; length += length < 130 ? 1 : 31) {
      const letter = (_: unknown, at: number) => 33 + ((at * at * 7 + length * 13) % 94);
      element.payload = String.fromCharCode(...Array.from({ length }, letter));
      await element.updateComplete;
      const data = new TextEncoder().encode(element.payload);
      const { modules, version } = QRCode.create([{ data, mode: 'byte' }], { maskPattern: 2 });
      const drawn = new Uint8Array(modules.data.length);
      const path = part('qr').querySelector('path').getAttribute('d');
      let start = 0;
      for (const [, move, x, y, width = 0] of path.matchAll(/([Mm])(\d+) ([\d.]+)(?:h(\d+))?/g)) {
        start = move === 'M' ? (y - 4.5) * modules.size + (x - 4) : start + Number(x);
        drawn.fill(1, start, (start += Number(width)));
      }
      expect(drawn.join('') === modules.data.join(''), `${length} bytes`).to.equal(true);
      expect(part('qr').viewBox.baseVal.width).to.equal(modules.size + 8);
      versions.add(version);
    }
    expect(versions.size).to.equal(40);
  });

  it('draws a payload with no server, and says when one cannot fit', async () => {
    const server = new FakeServer();
    const payload = QRIS.replace('Toko Contoh', 'Kafé <b>東京😀');
    const element = mount('<pay-qris></pay-qris>');
    element.payload = `${payload}\n`;
    await until(() => part('qr'));
    expect((await scan())!.data).to.equal(payload);
    expect(textOf(part('merchant'))).to.equal('Kafé <b>東京😀');
    expect(textOf(part('amount'))).to.equal('Rp 150.000');
    expect(part('timer')).to.equal(undefined);
    element.payload = 'x'.repeat(2332);
    await until(() => part('notice') && !part('qr'));
    expect(server.requests).to.eql([]);
  });

  it('saves a PNG that scans', async () => {
    let saved: HTMLAnchorElement | undefined;
    stub(HTMLAnchorElement.prototype, 'click', function (this: HTMLAnchorElement) {
      saved = this.cloneNode() as HTMLAnchorElement;
    });
    qris(new FakeServer({ orderId: 'INV/2026 #1' }));
    (await until(() => part('save-button'))).click();
    expect(saved!.download).to.equal('qris-INV-2026-1.png');
    expect((await scan(saved!.href))!.data).to.equal(QRIS);
  });

  it('makes one stream and one attempt for mount, unmount, mount', async () => {
    const server = new FakeServer();
    const element = qris(server);
    const { parentNode } = element;
    await element.updateComplete;
    element.remove();
    parentNode.append(element);
    await until(() => part('qr'));
    expect(server.requests.map(({ route }) => route)).to.eql(['events', 'attempts']);
    expect(server.requests[0]!.headers['Pay-Start']).to.equal('qris');
  });

  for (const attributes of ['', 'auto-start="false"']) {
    it(`starts nothing with the attributes [${attributes}]`, async () => {
      const server = new FakeServer();
      const element = qris(server, attributes);
      await until(() => element.state.view);
      await pause();
      expect(server.requests).to.have.length(1);
      expect(server.requests[0]!.headers).not.to.have.property('Pay-Start');
    });
  }

  it('never replaces a live attempt by itself, even when a stale inlined view has none', async () => {
    const server = new FakeServer();
    const stale = JSON.stringify(server.view);
    qris(server.attempt('va_bca'), `auto-start view='${stale}'`);
    const offer = await until(() => button('Pay with QRIS'));
    expect(server.calls('attempts')).to.eql([]);
    expect(textOf(part('notice'))).to.include('cancels your BCA payment');
    offer.click();
    await until(() => part('qr'));
  });

  it('paints an inlined view before any answer, and not for the next token', async () => {
    const [first, second] = [new FakeServer().attempt('qris'), new FakeServer()];
    first.before = second.before = () => gate().promise;
    const element = qris(first, `view='${JSON.stringify(first.view)}'`);
    await until(() => part('qr'));
    element.token = second.token;
    await element.updateComplete;
    expect(part('qr')).to.equal(undefined);
  });

  it('asks once more at zero, and only then offers a new code', async () => {
    const server = new FakeServer();
    const lastLook = gate();
    server.before = (route) => (route === 'refresh' ? lastLook.promise : undefined);
    const expiries = record('pay-expire');
    qris(server.attempt('qris', { expiresAt: server.in(300) }));
    await until(() => heading() === 'Checking your payment');
    expect(part('qr')).to.equal(undefined);
    lastLook.resolve(undefined);
    (await until(() => button('Get a new code'))).click();
    await until(() => part('qr'));
    expect(server.calls('refresh')).to.have.length(1);
    expect(expiries).to.eql([]);
  });

  it('turns to paid if the money came in the last second', async () => {
    const server = new FakeServer();
    server.before = (route) => void (route === 'refresh' && server.change({ status: 'paid' }));
    qris(server.attempt('qris', { expiresAt: server.in(100) }));
    await until(() => heading() === 'Payment successful');
    expect(part('qr')).to.equal(undefined);
  });

  it('does not call a code expired while it cannot ask', async () => {
    const server = new FakeServer();
    const view = JSON.stringify(server.attempt('qris', { expiresAt: server.in(-1) }).view);
    server.cut();
    qris(server, `view='${view}'`);
    await until(() => announced() === 'No connection');
    expect(heading()).to.equal('Checking your payment');
  });

  it('offers no new code once the session is over', async () => {
    const server = new FakeServer();
    const expiries = record('pay-expire');
    qris(server.attempt('qris').change({ expiresAt: server.in(100) }));
    await until(() => heading() === 'The time to pay has run out');
    server.change({ status: 'expired' });
    await pause(20);
    expect(part('button')).to.equal(undefined);
    expect(expiries).to.have.length(1);
  });

  it('tells the time left sparingly', async () => {
    const server = new FakeServer().attempt('qris');
    qris(server);
    await until(() => part('qr'));
    expect(announced()).to.equal('');
    server.attempt('qris', { expiresAt: server.in(200_000) });
    await until(() => announced() === 'Less than 5 minutes left to pay.');
    server.attempt('qris', { expiresAt: server.in(59_000) });
    await until(() => announced() === 'Less than 1 minute left to pay.');
  });

  it('tells of a refused start once, and tries again when asked', async () => {
    const server = new FakeServer({ methods: [METHODS.qris] });
    const errors = record('pay-error');
    server.before = (route) => {
      if (route !== 'attempts') return;
      server.attempt('qris', { status: 'failed', failure: 'unavailable', action: undefined });
      return pause(20).then(() => refusal(503, 'method_unavailable'));
    };
    qris(server);
    const retry = await until(() => button('Try again'));
    expect(textOf(part('hint'))).to.equal('This method is not available now. Please try again.');
    expect(errors.map(({ code }) => code)).to.eql(['method_unavailable']);
    server.before = undefined;
    retry.click();
    await until(() => part('qr'));
  });

  it('says that the cashier confirms a static code', async () => {
    const action = { type: 'qr', payload: QRIS, confirmedByCashier: true };
    qris(new FakeServer().attempt('qris', { action }));
    await until(() => part('qr'));
    expect(textOf(part('hint'))).to.include('cashier');
  });
});
