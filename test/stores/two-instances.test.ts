import { startSandbox } from 'pay-elements/sandbox';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Instance } from '../chaos/processes.js';
import { viewsOf } from '../support/shop.js';
import { range, useBothStores } from './databases.js';

const ORDER = { orderId: 'INV-1', amount: 150000, currency: 'IDR' };

describe.each(useBothStores())('two processes on $name', ({ create }) => {
  /** They start together on an empty database. Only the second is sent webhooks. */
  async function cluster() {
    const sandbox = await startSandbox({ deliver: (webhook) => both[1].deliver(webhook) });
    const settings = { database: await create(), midtrans: sandbox.midtrans };
    const both = [await Instance.prepare(settings), await Instance.prepare(settings)];
    onTestFinished(async () => {
      for (const instance of both) await instance.remove();
      await sandbox.close();
    });
    await Promise.all(both.map((instance) => instance.start()));
    const race = (times: number, call: (instance: Instance, at: number) => Promise<any>) =>
      Promise.all(range(times).map((at) => call(both[at % 2], at)));
    return { sandbox, first: both[0], race };
  }

  it('carry a webhook at one to a stream at the other', async () => {
    const { sandbox, first } = await cluster();
    const { token } = await first.merchant('createSession', ORDER);
    const { attempt } = await first.pick(token, 'qris');
    const headers = { authorization: `Bearer ${token}` };
    const views = viewsOf(await fetch(`${first.url}/pay/session/events`, { headers }));
    expect((await views.next()).status).toBe('open');
    await sandbox.pay(attempt.action.payload);
    expect((await views.next()).status).toBe('paid');
    await views.close();
  });

  it('make one session and one live attempt of racing clicks', async () => {
    const { sandbox, race } = await cluster();
    const sessions = await race(10, (instance) => instance.merchant('createSession', ORDER));
    const [{ token }] = sessions;
    expect(sessions.map((each) => each.token)).toEqual(Array(10).fill(token));

    const views = await race(10, (instance) => instance.pick(token, 'qris'));
    const shown = views.map(({ attempt }) => attempt.action.payload);
    expect(sandbox.payments()).toHaveLength(1);
    expect(shown).toEqual(Array(10).fill(sandbox.payments()[0].code));

    const methods = ['va_bca', 'va_bni', 'gopay', 'va_bri', 'alfamart', 'qris'];
    await race(6, (instance, at) => instance.pick(token, methods[at]));
    await expect
      .poll(() => sandbox.payments().filter(({ status }) => status === 'pending').length)
      .toBe(1);
  });

  it('refund a key once, and no more than was paid', async () => {
    const { sandbox, first, race } = await cluster();
    const { id, token } = await first.merchant('createSession', ORDER);
    const { payload } = (await first.pick(token, 'qris')).attempt.action;
    await sandbox.pay(payload);
    await expect.poll(() => first.merchant('getSession', id)).toMatchObject({ status: 'paid' });
    const refund = (instance: Instance, idempotencyKey: string) =>
      instance.merchant('refund', id, { amount: 40000, idempotencyKey });

    const repeats = await race(8, (instance) => refund(instance, 'same'));
    expect(repeats.map((each) => each.refund.id)).toEqual(Array(8).fill(repeats[0].refund.id));
    const rivals = await race(8, (instance, at) => refund(instance, `key-${at}`));
    const refusals = rivals.flatMap(({ error }) => error?.code ?? []);
    expect(refusals).toEqual(Array(6).fill('refund_too_large'));
    expect(sandbox.calls.filter(({ path }) => path.endsWith('/refund'))).toHaveLength(3);
    expect(sandbox.payment(payload).refundedAmount).toBe(120000);
    expect((await first.merchant('getSession', id)).refundedAmount).toBe('120000');
  });
});
