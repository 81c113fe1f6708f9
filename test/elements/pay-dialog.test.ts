import axe from 'axe-core';
import { expect } from 'chai';
import { openCheckout } from 'pay-elements/elements/pay-dialog';
import { mockSession } from 'pay-elements/mock';
import {
  afterTest,
  all,
  browser,
  button,
  focused,
  heading,
  mount,
  part,
  pause,
  record,
  scan,
  shown,
  stub,
  tap,
  textOf,
  until,
  viewport,
} from './support/dom.js';
import { FakeServer, METHODS, QRIS } from './support/server.js';

const native = () => all('dialog').find((dialog) => dialog.open);
const box = (element: Element) => element.getBoundingClientRect();

/** Through the script's own global, where the built script is under test. */
function open(options): Promise<any> {
  afterTest(() => all('pay-dialog').forEach((dialog) => dialog.remove()));
  return ((window as any).PayElements?.open ?? openCheckout)(options);
}

async function settled() {
  const dialog = await until(native);
  await Promise.all(dialog.getAnimations().map(({ finished }) => finished));
  return dialog;
}

describe('openCheckout', () => {
  it('shows a modal checkout, and resolves to the outcome when it closes', async () => {
    const server = new FakeServer({ methods: [METHODS.qris] });
    const successes = record('pay-success');
    const result = open({ token: server.token });
    await until(() => part('qr'));
    expect((await settled()).matches(':modal')).to.be.true;
    server.change({ status: 'paid' });
    await tap(await until(() => button('Done')));
    const { status, view } = await result;
    expect([status, view.orderId, successes.length]).to.eql(['paid', 'INV-1001', 1]);
    expect(all('pay-dialog')).to.be.empty;
  });

  it('cancels nothing on Escape, and shows the same code again', async () => {
    await viewport(800, 900);
    const server = new FakeServer({ methods: [METHODS.qris] });
    const result = open({ token: server.token });
    await until(() => part('qr'));
    await browser('press', 'Escape');
    expect((await result).status).to.equal('open');
    void open({ token: server.token });
    await until(() => part('qr'));
    await settled();
    expect((await scan())!.data).to.equal(QRIS);
    expect(server.calls('attempts')).to.have.length(1);
  });

  it('opens no second dialog, and both calls get the result', async () => {
    const server = new FakeServer();
    const results = [open({ token: server.token }), open({ token: ` ${server.token}\n` })];
    await until(() => part('method'));
    expect(all('dialog')).to.have.length(1);
    part('close-button').click();
    const [first, second] = await Promise.all(results);
    expect(first).to.equal(second);
  });

  it('never gives one order’s result for another', async () => {
    const paid = open({ connection: mockSession({ orderId: 'A', status: 'paid' }) });
    const unpaid = open({ connection: mockSession({ orderId: 'B' }) });
    expect((await paid).view.orderId).to.equal('A');
    await until(() => part('method'));
    expect(all('dialog')).to.have.length(1);
    part('close-button').click();
    expect(await unpaid).to.include({ status: 'open' });
    expect(getComputedStyle(document.body).overflow).to.equal('visible');
  });

  it('holds the focus and the page, and gives both back', async () => {
    const opener = mount('<button>Pay</button><a href="#x">Behind</a><p style="height:300vh"></p>');
    opener.onclick = () => open({ connection: mockSession({ methods: ['qris', 'gopay'] }) });
    opener.focus();
    await browser('press', 'Enter');
    await until(() => part('method'));
    expect(focused()).to.equal(all('.body')[0]);
    for (const key of [...Array(6).fill('Tab'), 'End']) {
      await browser('press', key);
      expect(opener.parentElement.contains(document.activeElement)).to.be.false;
    }
    expect(getComputedStyle(document.body).overflow).to.equal('hidden');
    await browser('press', 'Escape');
    await until(() => !native());
    expect([focused(), scrollY]).to.eql([opener, 0]);
    expect(getComputedStyle(document.body).overflow).to.equal('visible');
  });

  it('is not closed by the second click of a double click', async () => {
    void open({ connection: mockSession() });
    await settled();
    await browser('tap', { x: 5, y: 5 });
    expect(native()).to.exist;
  });

  it('resolves when the page throws the element away', async () => {
    const result = open({ connection: mockSession() });
    await until(native);
    all('pay-dialog')[0].remove();
    expect((await result).status).to.equal('open');
    expect(getComputedStyle(document.body).overflow).to.equal('visible');
  });

  it('says what is missing without a token, and tells the buyer of a bad one', async () => {
    for (const options of [undefined, 'ps_token', { token: ' ' }, { token: { token: 'x' } }]) {
      expect(await open(options).catch(String)).to.include('pass { token }');
    }
    new FakeServer();
    const result = open({ token: 'wrong', lang: undefined });
    await until(() => heading() === 'This payment link is not valid');
    expect(all('pay-dialog')[0].hasAttribute('lang')).to.be.false;
    button('Close').click();
    expect(await result).to.eql({ status: 'unknown', view: undefined });
  });
});

describe('<pay-dialog>', () => {
  it('starts nothing while closed, and still tells of a payment after closing', async () => {
    const server = new FakeServer({ methods: [METHODS.qris] });
    const [closes, successes] = [record('pay-close'), record('pay-success')];
    const dialog = mount(`<pay-dialog token="${server.token}" open="false"></pay-dialog>`);
    await until(() => dialog.getAttribute('status') === 'open');
    await pause(50);
    expect([native(), server.view.attempt, closes]).to.eql([undefined, undefined, []]);

    dialog.open = true;
    await until(() => part('qr'));
    dialog.removeAttribute('open');
    await until(() => closes.length);
    server.change({ status: 'paid' });
    await until(() => successes.length);
    expect([native(), dialog.open, closes.length]).to.eql([undefined, false, 1]);
  });

  it('stays open when it is reopened at once', async () => {
    const dialog = mount('<pay-dialog open></pay-dialog>');
    dialog.connection = mockSession();
    await settled();
    dialog.addEventListener('pay-close', () => (dialog.open = true), { once: true });
    part('close-button').click();
    await new Promise(requestAnimationFrame);
    await settled();
    expect(dialog.open).to.be.true;
  });

  it('passes on slots, parts, texts and logos', async () => {
    mount('<style>pay-dialog::part(method) { color: rgb(1, 2, 3) }</style>');
    const dialog = mount(`<pay-dialog open logos="/logos/{method}.svg" strings='{"choose":"Pick"}'>
      <b slot="logo-qris">Q</b><p>Help</p></pay-dialog>`);
    dialog.connection = mockSession({ methods: ['qris', 'va_bca'] });
    await until(() => heading() === 'Pick');
    expect(getComputedStyle(part('method')).color).to.equal('rgb(1, 2, 3)');
    expect(shown('b, p', dialog).map(textOf)).to.include.members(['Q', 'Help']);
    await until(() => performance.getEntriesByName(`${location.origin}/logos/va_bca.svg`)[0]);
  });

  for (const [attempt, parts] of [
    ['qris', ['amount', 'qr', 'save-button']],
    ['va_mandiri', ['amount', 'number', 'copy-button']],
  ] as const) {
    it(`is a bottom sheet at 360×640, where ${attempt} needs no scrolling`, async () => {
      await viewport(360, 640);
      stub(navigator, 'userAgent', 'Android Mobile');
      const merchant = { name: 'Koperasi Petani Kopi Dataran Tinggi Gayo' };
      const items = [{ name: 'Kopi', price: 150000 }];
      void open({
        connection: mockSession({ attempt, merchant, items, livemode: false }),
        lang: 'id',
      });
      await until(() => part(parts[1]));
      const { left, width, bottom } = box(await settled());
      expect([left, width, bottom]).to.eql([0, 360, 640]);
      for (const name of [...parts, 'close-button']) {
        expect(box(part(name)).top, name).to.be.at.least(0);
        expect(box(part(name)).bottom, name).to.be.at.most(640);
      }
      expect(box(part('close-button')).width).to.be.at.least(44);
    });
  }

  it('is named, mirrored, dark and still when asked, with no axe violation', async () => {
    await browser('media', { reducedMotion: 'reduce' });
    afterTest(() => browser('media', { reducedMotion: null }));
    const dialog = mount('<pay-dialog open dir="rtl" theme="dark" lang="id"></pay-dialog>');
    dialog.connection = mockSession({ attempt: 'va_bca' });
    await until(() => part('number'));
    expect(native().getAttribute('aria-label')).to.equal('Pembayaran');
    expect(native().getAnimations()).to.be.empty;
    expect(box(part('close-button')).right).to.be.below(innerWidth / 2);
    expect(getComputedStyle(part('base')).colorScheme).to.equal('dark');
    expect((await axe.run(dialog)).violations.map(({ id }) => id)).to.eql([]);
  });

  it('opens and closes where the browser has no dialogs', async () => {
    stub(HTMLDialogElement.prototype, 'showModal', undefined);
    stub(HTMLDialogElement.prototype, 'close', undefined);
    const result = open({ connection: mockSession() });
    await until(() => part('method'));
    await settled();
    await tap(part('close-button'));
    expect((await result).status).to.equal('open');
  });
});
