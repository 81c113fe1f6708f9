import { expect } from 'chai';
import 'pay-elements/elements/pay-va';
import { announced, browser, mount, part, shown, stub, tap, textOf, until } from './support/dom.js';
import { FakeServer } from './support/server.js';

async function show(method: string, kind: string, action: object) {
  const server = new FakeServer({ methods: [{ id: method, kind }] });
  server.attempt(method, { action: { type: 'code', ...action } });
  mount(`<pay-va token="${server.token}"></pay-va>`);
  await until(() => textOf(part('number')));
  return server;
}

describe('<pay-va>', () => {
  it('copies bare digits with their leading zeros, and the bare amount', async () => {
    const copied: string[] = [];
    stub(navigator.clipboard, 'writeText', async (text: string) => copied.push(text));
    await show('va_mandiri', 'va', { billerCode: '070012', number: '0012 3456 789' });
    for (const copy of shown('[part=copy-button]')) {
      copy.click();
      await until(() => textOf(copy) === 'Copied');
    }
    expect(copied).to.eql(['070012', '00123456789', '150000']);
    expect(textOf(part('number'))).to.equal('00123456789');
    expect(announced()).to.equal('Copied');
    expect(textOf(part('instructions')))
      .to.include('Mandiri')
      .and.include('biller code');
  });

  it('copies the old way where there is no clipboard API', async () => {
    stub(navigator, 'clipboard', undefined);
    await show('va_bca', 'va', { number: '00123456789' });
    await tap(part('copy-button'));
    await until(() => announced() === 'Copied');
    const input = mount('<input aria-label="Paste here">');
    input.focus();
    await browser('press', 'ControlOrMeta+V');
    expect(input.value).to.equal('00123456789');
  });

  it('does not say "copied" when it did not', async () => {
    stub(navigator.clipboard, 'writeText', () => Promise.reject(new Error('Denied')));
    stub(document, 'execCommand', () => false);
    await show('va_bca', 'va', { number: '123' });
    part('copy-button').click();
    expect(textOf(await until(() => part('notice')))).to.include('Could not copy');
    expect(textOf(part('copy-button'))).to.equal('Copy');
  });

  it('tells how to pay at a store, and takes the code away once paid', async () => {
    const server = await show('indomaret', 'retail', { number: 'AB12345678' });
    expect(textOf(part('instructions'))).to.include('Go to any Indomaret store.');
    server.change({ status: 'paid' });
    await until(() => !part('number'));
  });

  it('works alone with auto-start and a method', async () => {
    const server = new FakeServer();
    mount(`<pay-va token="${server.token}" auto-start method=" VA_BCA "></pay-va>`);
    await until(() => textOf(part('number')) === '00123456789');
    expect(server.calls('attempts').map(({ body }) => body)).to.eql([{ method: 'va_bca' }]);
  });
});
