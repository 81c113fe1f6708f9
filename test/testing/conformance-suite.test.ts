import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { conformanceCases } from 'pay-elements/conformance';
import { ProviderError } from 'pay-elements/server';
import { describe, expect, it } from 'vitest';

/** The adapter and the simulator exactly as the guide prints them. */
async function loadGuide() {
  const guide = readFileSync(
    new URL('../../docs/reference/adding-a-provider.md', import.meta.url),
    'utf8',
  );
  const source = (path) =>
    JSON.stringify(fileURLToPath(new URL(`../../src/${path}.ts`, import.meta.url)));
  const folder = mkdtempSync(join(tmpdir(), 'pay-elements-guide-'));
  try {
    const modules = [...guide.matchAll(/```ts\n(.*?)```/gs)].slice(0, 2).map(([, code], index) => {
      const file = join(folder, `${index}.ts`);
      writeFileSync(
        file,
        code
          .replaceAll("'pay-elements/server'", source('server/index'))
          .replace("'pay-elements/adapter'", source('providers/shared/kit')),
      );
      return import(file);
    });
    return Object.assign({}, ...(await Promise.all(modules)));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const { acme, acmeSimulator } = await loadGuide();
const reason = 'Acme has no refund API';

function casesOf(spoil: (sound) => object = () => ({}), cannot = {}) {
  return conformanceCases({
    provider(sandbox, fetch) {
      const sound = acme({ ...(sandbox.mount('acme', acmeSimulator) as object), fetch });
      return { ...sound, ...spoil(sound) };
    },
    method: 'va_bca',
    amount: 150_000,
    currency: 'IDR',
    cannot,
  });
}

describe('the guide’s adapter', () => {
  for (const { name, skip, run } of casesOf()) it.skipIf(skip)(name, run);
});

describe('the suite', () => {
  const mapStatus = (change) => (sound) => ({
    status: async (attempt, call) => change(await sound.status(attempt, call), attempt),
  });
  const mapNotice = (change) => (sound) => ({
    webhook: (delivery) => sound.webhook(delivery).map(change),
  });
  const believing = () => ({
    webhook: ({ body }) => [
      { reference: JSON.parse(body).reference, status: 'pending', confirmed: true },
    ],
  });
  const refuse = () => Promise.reject(new ProviderError('refused', 'Acme said no.'));
  let payments = 0;

  it.each<[string, any]>([
    [
      'units',
      (sound) => ({
        create: (request, call) => sound.create({ ...request, amount: '15000000' }, call),
      }),
    ],
    ['wrong amount', mapNotice((notice) => ({ ...notice, amount: '150000' }))],
    ['repeated webhook', mapNotice((notice) => ({ ...notice, paymentId: `${payments++}` }))],
    ['forged webhook', believing],
    ['lost webhook', mapStatus(() => ({ status: 'pending' }))],
    [
      'unknown status',
      mapStatus((said) => (said.status === 'unknown' ? { status: 'failed' } : said)),
    ],
    ['livemode', () => ({ livemode: true })],
    ['units', mapNotice((notice) => ({ ...notice, paidAt: Date.now() - 7 * 3_600_000 }))],
    [
      'refusal',
      (sound) => ({ create: (request, call) => sound.create(request, call).catch(refuse) }),
    ],
    [
      'error cause',
      (sound) => ({ status: (attempt, call) => sound.status(attempt, call).catch(refuse) }),
    ],
    [
      'damaged status',
      mapNotice((notice) => ({ ...notice, confirmed: false, claimsMoney: false })),
    ],
    [
      'damaged unpaid status',
      mapStatus((said) => (said.status === 'unknown' ? { ...said, status: 'paid' } : said)),
    ],
    ['cancel', () => ({ cancel: async () => undefined })],
    ['pay', () => ({ acknowledge: undefined })],
    [
      'lost create reply',
      () => ({ status: () => Promise.reject(new ProviderError('unknown', 'No id.')) }),
    ],
  ])('catches a fault in %s', async (name, spoil) => {
    const { run } = casesOf(spoil).find((each) => each.name === name);
    await expect(run()).rejects.toMatchObject({
      code: expect.stringMatching(/ERR_ASSERTION|outcome_unknown/),
    });
  });

  it('skips a case whose hook the simulator lacks, and says which', () => {
    const skipOf = (name) => casesOf().find((each) => each.name === name).skip;
    expect(skipOf('foreign payment')).toMatch(/no "foreignPayment"/);
    expect(skipOf('refusal')).toBeUndefined();
  });

  it('skips the cancel and the refunds of an adapter that has none', () => {
    const cases = casesOf(() => ({ cancel: undefined }));
    const about = cases.filter(({ name }) => /^cancel$|refund/.test(name));
    expect(about.filter(({ skip }) => !skip)).toEqual([]);
    expect(about).toHaveLength(8);
  });

  it('wants a reason for a case that is declared impossible', () => {
    expect(() => casesOf(undefined, { refund: ' ' })).toThrow(/must have a reason/);
    expect(() => casesOf(undefined, { refunds: reason })).toThrow(/be one of/);
  });
});
