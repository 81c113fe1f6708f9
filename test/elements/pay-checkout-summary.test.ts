import { expect } from 'chai';
import 'pay-elements';
import { asPhone, button, facts, heading, mount, part, pause, record } from './support/dom.js';
import { shown, tap, textOf, until, viewport } from './support/dom.js';
import { FakeServer, METHODS } from './support/server.js';

const SHOP = {
  livemode: false,
  merchant: { name: 'Kopi <b>Senja</b> Roasters dan Kawan-kawan Sejahtera' },
  description: 'Langganan kopi bulanan. '.repeat(8),
  items: [
    { name: '<i>Gayo', price: '77500', quantity: 2 },
    { name: 'Diskon', price: '-5000', quantity: 1 },
  ],
};

const checkout = (server: FakeServer, attributes = '') =>
  mount(`<pay-checkout token="${server.token}" ${attributes}></pay-checkout><p>Below</p>`);

describe("<pay-checkout>'s summary", () => {
  it('names the merchant, and has the items behind a disclosure, all as text', async () => {
    checkout(new FakeServer(SHOP));
    expect(textOf(await until(() => part('shop')))).to.equal(SHOP.merchant.name);
    expect(part('items')).to.equal(undefined);
    await tap(button('Details'));
    expect(button('Details').ariaExpanded).to.equal('true');
    expect(facts(part('items'))).to.eql(['2 × <i>Gayo: Rp 155.000', 'Diskon: -Rp 5.000']);
  });

  it('writes a weight and the rounding in the buyer’s language', async () => {
    const items = [
      { name: 'Gayo', price: '199998.67', quantity: 0.75 },
      { name: 'Rounding', price: '1', quantity: 1, rounding: true },
    ];
    checkout(new FakeServer({ items }), 'lang="id"');
    await tap(await until(() => part('details-button')));
    expect(facts(part('items'))).to.eql(['0,75 × Gayo: Rp 149.999', 'Pembulatan: Rp 1']);
  });

  it("shows the merchant's logo once it has loaded", async () => {
    const logoUrl = '/test/elements/support/logo-gopay.svg';
    checkout(new FakeServer({ merchant: { name: 'Kopi', logoUrl } }));
    await until(() => part('shop-logo') && shown('img', part('shop-logo'))[0]);
  });

  for (const livemode of [false, true, undefined]) {
    it(`marks test mode ${livemode === false ? 'once' : 'nowhere'} when livemode is ${livemode}`, async () => {
      checkout(new FakeServer({ livemode }).attempt('qris'));
      await until(() => part('qr'));
      expect(shown('[part=test-mode]').map(textOf)).to.eql(livemode === false ? ['Test mode'] : []);
    });
  }

  it('fires pay-ready once, when the methods are on screen', async () => {
    const server = new FakeServer();
    const seen: number[] = [];
    checkout(server).addEventListener('pay-ready', () => seen.push(shown('[part=method]').length));
    await until(() => seen.length);
    server.attempt('qris');
    await until(() => part('qr'));
    await pause(20);
    expect(seen).to.eql([3]);
  });

  it('fires no pay-select for a method that starts by itself', async () => {
    const selections = record('pay-select');
    checkout(new FakeServer({ methods: [METHODS.qris] }));
    await until(() => part('qr'));
    expect(selections).to.eql([]);
  });
});

describe("<pay-checkout>'s fit", () => {
  const attempts = [
    ['qris', {}, 'save-button'],
    ['va_bca', { action: { type: 'code', number: '1'.repeat(18), billerCode: '70012' } }, 'number'],
    ['alfamart', { action: { type: 'code', number: '1234567890123456' } }, 'number'],
  ] as const;
  for (const [method, attempt, last] of attempts) {
    it(`shows ${method} down to its ${last} at 360x640, in a wide font`, async () => {
      asPhone();
      await viewport(360, 640);
      const server = new FakeServer(SHOP).attempt(method, attempt);
      checkout(server, 'lang="id" style="--pay-font:DejaVu Sans"');
      await until(() => textOf(part(last)));
      expect(part(last).getBoundingClientRect().bottom + scrollY).to.be.below(600);
      expect(document.documentElement.scrollWidth).to.be.at.most(360);
    });
  }

  it('fits the card to a short step, and leaves the page below where it was', async () => {
    const server = new FakeServer(SHOP).attempt('va_bca');
    const below = checkout(server, 'poll-interval="20"').nextElementSibling;
    await tap(await until(() => button('Details')));
    const { offsetTop } = below;
    expect(offsetTop).to.be.above(700);
    server.change({ status: 'paid' });
    await until(() => heading() === 'Payment successful');
    expect(part('base').offsetHeight).to.be.below(600);
    expect(below.offsetTop).to.be.closeTo(offsetTop, 1);
  });

  it('gives the card the height in --pay-min-height, and keeps no other room', async () => {
    const element = checkout(
      new FakeServer({ status: 'expired' }),
      'style="--pay-min-height:500px"',
    );
    await until(() => part('message'));
    expect([element.offsetHeight, part('base').offsetHeight]).to.eql([500, 500]);
  });
});
