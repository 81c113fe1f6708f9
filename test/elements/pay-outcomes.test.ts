import { expect } from 'chai';
import { registerLocale } from 'pay-elements';
import { announced, button, facts, heading, mount, part, pause, record } from './support/dom.js';
import { shown, stub, textOf, until } from './support/dom.js';
import { FakeServer, METHODS } from './support/server.js';

const show = (server: FakeServer, tag = 'pay-checkout') =>
  mount(`<${tag} token="${server.token}" poll-interval="20">`);

describe('advice', () => {
  const REMEDIES = {
    insufficient_funds: 'Top up',
    invalid_phone: 'Enter the number',
    limit_exceeded: 'raise it',
    account_blocked: 'Contact your bank',
    invalid_card: 'Check the card',
    authentication_failed: 'a new code',
    not_approved: 'before the time runs out',
    link_failed: 'Link it again',
    unavailable: 'not available now. Try again or choose another method.',
    some_newer_mismatch: 'did not go through. Try again or choose another method.',
    constructor: 'did not go through.',
  };
  for (const [failure, remedy] of Object.entries(REMEDIES)) {
    it(`for ${failure} says "${remedy}"`, async () => {
      show(new FakeServer().attempt('gopay').endAttempt('failed', failure));
      expect(textOf(await until(() => part('notice')))).to.include(remedy);
    });
  }

  it('stays in a language that has only the general texts', async () => {
    registerLocale('ms', { error_failed: 'Gagal.', failedHint: 'Cuba lagi.' });
    const server = new FakeServer().attempt('gopay').endAttempt('failed', 'limit_exceeded');
    show(server, 'pay-checkout lang="ms"');
    expect(textOf(await until(() => part('notice')))).to.equal('Gagal. Cuba lagi.');
  });
});

describe('a payment that is being checked', () => {
  const TAGS = ['checkout', 'qris auto-start', 'va', 'redirect', 'method-picker', 'status'];
  for (const tag of TAGS) {
    for (const status of ['open', 'expired']) {
      it(`is all that <pay-${tag}> shows while the session is ${status}`, async () => {
        const server = new FakeServer({ status, checking: true });
        show(
          status === 'open' ? server.attempt('qris') : server.change({ methods: [] }),
          `pay-${tag}`,
        );
        await until(() => heading() === 'Checking your payment');
        expect(textOf(part('hint'))).to.include('Do not pay again');
        expect(announced()).to.include('Do not pay again');
        expect(shown('button, [part=qr]')).to.eql([]);
        expect(server.calls('attempts')).to.eql([]);
      });
    }
  }

  it('keeps a kiosk from going idle or making a new code, until it is paid', async () => {
    const server = new FakeServer({ methods: [METHODS.qris], checking: true });
    const element = show(server, 'pay-checkout kiosk idle-after="0.01"');
    await until(() => heading() === 'Checking your payment');
    await pause(50);
    expect([part('idle'), server.calls('attempts')]).to.eql([undefined, []]);
    element.idleAfter = 0;
    server.change({ status: 'paid' });
    await until(() => heading() === 'Payment successful');
  });

  it('gives the code back if the claim comes to nothing', async () => {
    const errors = record('pay-error');
    const server = new FakeServer({ checking: true }).attempt('qris');
    show(server);
    await until(() => heading() === 'Checking your payment');
    server.change({ checking: undefined });
    await until(() => part('qr'));
    expect(errors).to.eql([]);
  });
});

describe('the receipt', () => {
  const paid = (method: string, session = {}, attempt = {}) =>
    new FakeServer({ status: 'paid', methods: [], ...session }).attempt(method, {
      status: 'paid',
      action: undefined,
      ...attempt,
    });

  it('has amount, merchant, order, method, time and reference', async () => {
    const paidAt = new Date(2026, 2, 4, 15, 6).toISOString();
    show(paid('va_bca', { merchant: { name: '<i>Kopi' }, receipt: { paidAt, reference: 'R-1' } }));
    const rows = facts(await until(() => part('receipt')));
    expect(rows.splice(3, 1)[0]).to.match(/^Time: Mar 4, 2026, 15:06 /);
    expect(rows).to.eql(['Merchant: <i>Kopi', 'Order: INV-1001', 'Method: BCA', 'Reference: R-1']);
    expect(shown('[part=amount]').map(textOf)).to.eql(['Rp 150.000']);
  });

  it("has what an older server gives, and never a saved method's id", async () => {
    const server = paid('sm_1');
    show(server);
    expect(facts(await until(() => part('receipt')))).to.eql(['Order: INV-1001']);
    server.attempt('sm_1', { status: 'paid', label: 'Visa 1091' });
    await until(() => facts(part('receipt')).includes('Method: Visa 1091'));
  });

  it('says what to do where the browser does not print', async () => {
    stub(window, 'print', () => {});
    show(paid('qris'));
    (await until(() => button('Print receipt'))).click();
    expect(textOf(await until(() => part('notice')))).to.include('screenshot');
    dispatchEvent(new Event('pointerdown'));
    expect(document.querySelector('pay-slip')).to.equal(null);
  });

  it('has nothing to print before a method is chosen', async () => {
    const element = show(new FakeServer());
    await until(() => part('method'));
    expect(await element.print()).to.equal(false);
  });
});
