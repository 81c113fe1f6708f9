import { spawnSync } from 'node:child_process';
import { Webhook } from 'standardwebhooks';
import { expect, test } from 'vitest';
import { freePort } from '../support/postgres.mjs';
import { API_KEY, EVENTS_SECRET, inProject, launch, serve } from './harness.js';

const example = inProject('examples/php');
const hasPhp = spawnSync('php', ['-r', 'exit(function_exists("curl_init") ? 0 : 1);']).status === 0;

test.runIf(hasPhp)('the PHP shop sells, and believes only signed events', async () => {
  const address = `127.0.0.1:${await freePort()}`;
  const shop = `http://${address}`;
  const events = { PAY_EVENTS_URL: `${shop}/events.php`, PAY_EVENTS_SECRET: EVENTS_SECRET };
  const service = await serve(['--sandbox'], { env: { ...events, PAY_ALLOWED_ORIGINS: shop } });
  const { output } = launch(['-S', address, '-t', example], {
    command: ['php'],
    env: { ...events, SHOP_URL: `${shop}/`, PAY_URL: service.url, PAY_API_KEY: API_KEY },
  });
  await expect.poll(() => output.stderr).toContain('started');

  const bought = await fetch(shop, { method: 'POST', redirect: 'manual' });
  const orderPage = new URL(bought.headers.get('location')!, shop).href;
  const pageText = async (url: string) => (await fetch(url)).text();
  const page = await pageText(orderPage);
  const [, token] = /<pay-checkout token="(.*?)"/.exec(page)!;
  const headers = { authorization: `Bearer ${token}`, origin: shop };
  const { id, orderId, returnUrl } = (await service.api('/session', undefined, { headers })).body;
  expect(returnUrl).toBe(orderPage);
  expect(page).toContain(`<h1>Order ${orderId}</h1>`);
  expect(page).toContain('value="qris"');
  expect((await fetch(/<script src="(.*?)"/.exec(page)![1])).status).toBe(200);
  expect(await pageText(`${shop}/?order=none`)).not.toContain('Order');

  await service.api(`/sandbox/pay/${id}`, {});
  await expect.poll(() => output.stderr).toContain(`Order ${orderId} is paid.`);
  expect(await pageText(orderPage)).toContain('Payment successful');

  async function send(secret: string, at: Date) {
    const body = '{"type":"session.something_new"}';
    const signed = {
      'webhook-id': 'evt_1',
      'webhook-timestamp': String(Math.floor(at.getTime() / 1000)),
      'webhook-signature': new Webhook(secret).sign('evt_1', at, body),
    };
    return (await fetch(events.PAY_EVENTS_URL, { method: 'POST', body, headers: signed })).status;
  }
  expect(await send(EVENTS_SECRET, new Date())).toBe(204);
  expect(await send(EVENTS_SECRET, new Date(Date.now() - 600_000))).toBe(401);
  expect(await send('whsec_b3RoZXI=', new Date())).toBe(401);
  expect(output.stderr).not.toMatch(/Warning|Deprecated|Fatal/);
});
