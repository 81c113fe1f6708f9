import { expect } from 'chai';
import 'pay-elements';
import { connectSession } from 'pay-elements/client';
import { all, announced, button, focused, heading, mount, part, pause } from './support/dom.js';
import { record, shown, tap, textOf, until } from './support/dom.js';
import { FakeServer } from './support/server.js';

const LAYOUT = ['method-picker', 'qris', 'va', 'redirect', 'status']
  .map((name) => `<pay-${name}></pay-${name}>`)
  .join('');

describe('<pay-session>', () => {
  it('runs a layout on one stream, with one live region and each event once', async () => {
    const server = new FakeServer();
    const [changes, actions, successes] = ['change', 'action', 'success'].map((name) =>
      record(`pay-${name}`),
    );
    const session = mount(`<pay-session token="${server.token}">${LAYOUT}</pay-session>`);
    await tap(await until(() => button('BCA')));
    await until(
      () =>
        textOf(part('number')) && session.querySelector('pay-va').contains(document.activeElement),
    );
    expect(part('qr')).to.equal(undefined);
    expect(focused().ariaLabel).to.equal('BCA');
    server.change({ status: 'authorized' }).change({ status: 'paid' });
    await until(() => announced() === 'Payment successful');

    expect(shown('[part=message]')).to.have.length(1);
    expect(all('[role=status]')).to.have.length(1);
    expect(server.calls('events')).to.have.length(1);
    expect(changes!.map(({ view }) => view.version)).to.eql([1, 2, 3, 4]);
    expect(actions!.map(({ action }) => action.type)).to.eql(['code']);
    expect(successes!.map(({ view }) => view.status)).to.eql(['authorized']);
  });

  it('fires once when the element that fired before has gone, and stops with the last', async () => {
    const server = new FakeServer();
    const [changes, successes] = [record('pay-change'), record('pay-success')];
    const [first, second, third] = [1, 2, 3].map(() =>
      mount(`<pay-status token="${server.token}">`),
    );
    await until(() => changes.length);
    first.remove();
    server.change({ status: 'paid' });
    await until(() => third.getAttribute('status') === 'paid');
    second.remove();
    await pause();
    expect([changes.length, successes.length]).to.eql([2, 1]);
    expect(announced()).to.equal('Payment successful');
    third.remove();
    await until(() => server.streams.size === 0);
  });

  it('starts cleanly on a new token', async () => {
    const [first, second] = [new FakeServer().attempt('qris'), new FakeServer()];
    const session = mount(`<pay-session token="${first.token}">${LAYOUT}</pay-session>`);
    await until(() => part('qr'));
    session.token = second.token;
    await until(() => button('BCA') && first.streams.size === 0);
    expect(part('qr')).to.equal(undefined);
  });

  it("takes a connection, and starts a method for the merchant's own button", async () => {
    const session = mount('<pay-session><pay-qris></pay-qris></pay-session>');
    session.connection = connectSession({ token: new FakeServer().token });
    await session.start('qris');
    await until(() => part('qr'));
  });

  it('reaches elements that were defined before it', async () => {
    mount(
      `<pay-late token="${new FakeServer().attempt('qris').token}"><pay-qris></pay-qris></pay-late>`,
    );
    await pause();
    customElements.define('pay-late', class extends customElements.get('pay-session')! {});
    await until(() => part('qr'));
  });
});

describe('<pay-status>', () => {
  const headings = {
    paid: 'Payment successful',
    authorized: 'Payment approved',
    saved: 'Payment method saved',
    expired: 'The time to pay has run out',
    canceled: 'Payment canceled',
    refunded: 'Payment refunded',
    reversed: 'Payment reversed',
    disputed: 'This payment is closed',
  };
  for (const [status, expected] of Object.entries(headings)) {
    it(`tells and reflects "${status}"`, async () => {
      const successes = record('pay-success');
      const element = mount(`<pay-status token="${new FakeServer({ status }).token}">`);
      await until(() => heading() === expected);
      expect(element.getAttribute('status')).to.equal(status);
      expect(textOf(part('hint'))).not.to.equal('');
      expect(successes).to.have.length(/paid|authorized|saved/.test(status) ? 1 : 0);
    });
  }

  it('tells of a part refund, and links only to another web page', async () => {
    const server = new FakeServer({ status: 'paid', refundedAmount: '5000', returnUrl: 'data:,x' });
    mount(`<pay-status token="${server.token}">`);
    await until(() => textOf(part('hint')) === 'Rp 5.000 has been refunded.');
    expect(part('return-link')).to.equal(undefined);
    server.change({ returnUrl: `${location.href}#top`, refundedAmount: '6000' });
    await until(() => textOf(part('hint'))!.includes('6.000'));
    expect(part('return-link')).to.equal(undefined);
    server.change({ returnUrl: 'https://shop.example/done' });
    expect((await until(() => part('return-link'))).href).to.equal('https://shop.example/done');
  });
});
