import { expect } from 'chai';
import 'pay-elements';
import 'pay-elements/locales/ar';
import { mockSession } from 'pay-elements/mock';
import { button, mount, part, pause, shown, until, viewport } from './support/dom.js';

function checkout(session, attributes = '', children = '') {
  const element = mount(`<pay-checkout ${attributes}>${children}</pay-checkout>`);
  element.connection = session;
  return element;
}

const box = (element: Element) => element.getBoundingClientRect();
const textIn = (element: Element) =>
  document.createTreeWalker(element, NodeFilter.SHOW_TEXT).nextNode() as Text;

function rectsOf(text: Text, piece = text.data) {
  const range = new Range();
  range.setStart(text, text.data.indexOf(piece));
  range.setEnd(text, text.data.indexOf(piece) + piece.length);
  return [...range.getClientRects()];
}

describe('the layout', () => {
  for (const size of [16, 32]) {
    it(`has the longest reference on one line, and the shop's whole name, at ${size} px`, async () => {
      await viewport(320, 640);
      const merchant = { name: 'Toko Kopi Senja dan Kawan-kawan Sejahtera' };
      const session = mockSession({ attempt: 'qris', merchant });
      checkout(session, `style="--pay-font-size:${size}px"`);
      const shop = (await until(() => part('shop'))).firstElementChild;
      expect(shop.scrollWidth).to.be.at.most(shop.clientWidth);

      const reference = 'WWWWWWWWWWWWWWWWWWW-0A1B2C3D4E5F60718293';
      session.pay().update({ receipt: { paidAt: '2026-01-01T00:00:00Z', reference } });
      const value = await until(() => shown('dd bdi').find((bdi) => bdi.textContent === reference));
      expect(rectsOf(textIn(value))).to.have.length(1);
      expect(rectsOf(textIn(value))[0].right).to.be.below(box(part('receipt')).right);
    });
  }

  it('letters a badge only where no name is beside it', async () => {
    const methods = 'qris gopay dana card va_bca va_bni alfamart paylater'.split(' ');
    checkout(mockSession({ methods }));
    await until(() => part('fold'));
    const isLettered = (badge) => getComputedStyle(badge, '::before').display !== 'none';
    const badgeOf = (id) => shown(`slot[name=logo-${id}] > .badge`)[0];
    expect([badgeOf('qris'), badgeOf('gopay')].map(isLettered)).to.eql([false, true]);
    part('fold').click();
    await until(() => button('GoPay'));
    expect(isLettered(badgeOf('gopay'))).to.equal(false);
    expect(shown('svg', badgeOf('gopay'))).to.have.length(1);
  });

  const LOGO = 'xmlns="http://www.w3.org/2000/svg" viewBox="0 0 60 30"';
  for (const [kind, logo] of Object.entries({
    inline: (slot) => `<svg slot="${slot}" ${LOGO}></svg>`,
    linked: (slot) => `<img slot="${slot}" src='data:image/svg+xml,<svg ${LOGO}/>'>`,
  })) {
    it(`draws logos that have only a viewBox, ${kind}`, async () => {
      const element = checkout(
        mockSession({ attempt: 'qris' }),
        '',
        logo('qris-logo') + logo('logo-qris'),
      );
      await until(() => part('qr'));
      await Promise.all([...element.children].map((logo) => logo.decode?.()));
      const [above, badge] = [...element.children].map(box);
      expect([above.width, above.height]).to.eql([48, 24]);
      expect(badge.height).to.equal(28);
      expect(badge.width).to.be.within(56, 60);
    });
  }

  for (const [size, width] of Object.entries({ medium: 448, '20px': 560, '1.125rem': 504 })) {
    it(`is ${width} px wide at most with --pay-font-size: ${size}`, async () => {
      await viewport(1000, 800);
      const element = checkout(mockSession(), `style="--pay-font-size:${size};font-size:9px"`);
      await until(() => part('methods'));
      expect(element.offsetWidth).to.equal(width);
    });
  }

  it('keeps "No connection" in view as the page scrolls, and moves nothing for it', async () => {
    await viewport(360, 300);
    const session = mockSession({ attempt: 'va_bca' });
    checkout(session);
    const field = await until(() => part('number'));
    const { top } = box(field);
    session.goOffline();
    const banner = await until(() => shown('.offline')[0]);
    expect(box(field).top).to.be.closeTo(top, 0.1);
    scrollTo(0, 350);
    await pause();
    expect(scrollY).to.equal(350);
    expect(box(banner).top).to.equal(0);
  });

  it('writes dollars in Arabic with the sign after its letters', async () => {
    checkout(mockSession({ amount: 36.5, currency: 'USD' }), 'lang="ar"');
    const amount = textIn(await until(() => part('amount')));
    const [letters, sign] = ['US', '$'].map((piece) => rectsOf(amount, piece)[0].left);
    expect(letters).to.be.below(sign);
  });
});
