import { existsSync, readFileSync } from 'node:fs';
import { verifyWebhook as duitku } from 'pay-elements/providers/duitku';
import { verifyWebhook as midtrans } from 'pay-elements/providers/midtrans';
import { verifyWebhook as monxa } from 'pay-elements/providers/monxa';
import { verifyWebhook as paylater } from 'pay-elements/providers/paylater';
import { verifyWebhook as singapay } from 'pay-elements/providers/singapay';
import { verifyWebhook as stripe } from 'pay-elements/providers/stripe';
import { verifyWebhook as sxpay } from 'pay-elements/providers/sxpay';
import { verifyWebhook as tripay } from 'pay-elements/providers/tripay';
import { verifyWebhook as wayl } from 'pay-elements/providers/wayl';
import { verifyWebhook as xendit } from 'pay-elements/providers/xendit';
import { parseQris, QrisError, toDynamicQris, validateQris } from 'pay-elements/qris';
import { describe, expect, it } from 'vitest';

// The vectors are kept beside the repository, not in it.
const folder = new URL('../../../shared/vectors/', import.meta.url);
const present = existsSync(folder);
const load = (name) => (present ? JSON.parse(readFileSync(new URL(name, folder), 'utf8')) : []);

const verifiers = { midtrans, monxa, paylater, singapay, stripe, sxpay, wayl, xendit };

describe.skipIf(!present)('webhook vectors', () => {
  it.each<any>(load('webhooks.json'))('$provider: $note', async (vector) => {
    const { provider, url, headers, body, secret, nowMs, expect: expected } = vector;
    const request = new Request(url, { method: 'POST', headers, body });
    const verifying = verifiers[provider](request, { secret, now: nowMs });
    if (!expected.ok) return expect(verifying).rejects.toMatchObject({ code: expected.code });
    const references = (await verifying).map((notice) => notice.reference);
    expect(references).toContainEqual(expected.reference ?? expect.any(String));
  });
});

describe.skipIf(!present)('Tripay’s and Duitku’s vectors', () => {
  it.each<any>(load('tripay-duitku.json'))('$provider: $name', async (vector) => {
    const { provider, keys, headers, body, verdict, reference, amount } = vector;
    const request = new Request('https://shop.example', { method: 'POST', headers, body });
    const verifying = { tripay, duitku }[provider](request, {
      secret: keys.privateKey ?? keys.apiKey,
    });
    if (!reference) return expect(verifying).rejects.toMatchObject({ code: verdict });
    expect(await verifying).toMatchObject([
      { status: verdict, reference, amount, confirmed: provider === 'tripay' },
    ]);
  });
});

describe.skipIf(!present)('QRIS vectors', () => {
  it.each<any>(load('qris.json'))('$note', ({ payload, valid, note, ...expected }) => {
    expect(validateQris(payload).valid).toBe(valid);
    if (!valid) return expect(() => parseQris(payload)).toThrow(QrisError);
    expect(parseQris(payload)).toMatchObject(expected);

    const convert = () => toDynamicQris(payload, { amount: 25_000 });
    if (!expected.qris) return expect(convert).toThrow(/not a QRIS/);
    const converted = { ...expected, dynamic: true, amount: '25000', fee: null };
    expect(parseQris(convert())).toMatchObject(converted);
  });
});
