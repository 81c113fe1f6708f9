import { readdirSync, readFileSync } from 'node:fs';
import { startSandbox } from 'pay-elements/sandbox';
import { describe, expect, test } from 'vitest';
import { CATALOGUE } from '../../src/catalogue/index.js';
import { prefixOf } from '../../src/service/config/providers.js';
import { API_KEY, envText, folder, inProject, run, serve } from './harness.js';

const GOOD = {
  PORT: '9100',
  PAY_PUBLIC_URL: 'https://pay.shop.example/',
  PAY_SHOP_NAME: 'Kopi Café',
  PAY_API_KEYS: `${API_KEY},another-key-0123456789`,
  PAY_EVENTS_URL: 'off',
  MIDTRANS_SERVER_KEY: 'SB-Mid-server-abc',
  MIDTRANS_ENVIRONMENT: 'sandbox',
};
const READ = `Listens on  127.0.0.1, port 9100
Public URL  https://pay.shop.example
Shop name   Kopi Café
API keys    2
Database    SQLite in ./pay-elements.db
Events      off
midtrans    sandbox, webhooks to https://pay.shop.example/webhooks/midtrans
`;

const check = (file: string | Buffer, env = {}) =>
  run(['check'], { cwd: folder({ '.env': file }), env });
const named = (stderr: string) => [...stderr.matchAll(/^ {2}- (\S+)/gm)].map(([, name]) => name);

describe('a .env as people save it', () => {
  const plain = envText(GOOD);
  const windows = plain.replaceAll('\n', '\r\n');
  test.each(
    Object.entries({
      'UTF-8 with a BOM and CRLF': `\ufeff${windows}`,
      'UTF-16': Buffer.from(`\ufeff${windows}`, 'utf16le'),
      'UTF-16, big-endian with no BOM': Buffer.from(windows, 'utf16le').swap16(),
      'quotes, spaces and comments': plain.replace(/=(.*)/g, ' = "$1"  # note').replace(',', ', '),
      'curled quotes and other case': plain
        .replace(/(.*)=(.*)/g, (_, name, value) => `export ${name.toLowerCase()}=“${value}”`)
        .replace('sandbox', 'Sandbox'),
    }),
  )('%s', async (_, file) => {
    expect(await check(file)).toEqual({ code: 0, stdout: READ, stderr: '' });
  });

  test('the environment wins, even with the quotes that Docker leaves on', async () => {
    const { stdout } = await check(plain, { PORT: '"9200"', PAY_SHOP_NAME: '' });
    expect(stdout).toBe(READ.replace('9100', '9200'));
  });

  test('what could be misread is refused by name', async () => {
    const lines = [
      'PAY_SHOP_NAME=Caf\xe9',
      'MIDTRANS_SERVER_KEY=abc#def',
      'PAY_PUBLIC_URL=${APP_URL}/pay',
      'DATABASE_URL="C:\\new\\pay.db"',
      'PAY_METRICS_TOKEN="unclosed',
      'a stray-secret line',
    ];
    const { stderr } = await check(Buffer.from(`${plain}${lines.join('\n')}`, 'latin1'));
    expect(stderr).toContain('Line 13 of .env is not NAME=value');
    expect(stderr).toContain('PAY_SHOP_NAME is not UTF-8');
    expect(stderr).toContain('MIDTRANS_SERVER_KEY holds a #');
    expect(stderr).toContain('PAY_PUBLIC_URL refers to another variable');
    expect(stderr).toContain('DATABASE_URL holds a line break');
    expect(stderr).toContain('PAY_METRICS_TOKEN has an opening quote');
    expect(stderr).not.toContain('stray-secret');
  });

  test('a file that PowerShell appended to in another encoding is refused', async () => {
    const file = Buffer.concat([Buffer.from(plain), Buffer.from('HOST=::\r\n', 'utf16le')]);
    expect((await check(file)).stderr).toContain('mixes encodings');
  });
});

test('serve names every mistake at once, quotes no value and creates nothing', async () => {
  const cwd = folder();
  const { code, stdout, stderr } = await run(['serve'], {
    cwd,
    env: {
      PORT: '80808',
      HOST: 'http://localhost',
      PAY_PUBLIC_URL: 'pay.shop.example',
      PAY_API_KEYS: 'hunter2',
      DATABASE_URL: 'mysql://root:hunter2@localhost/shop',
      PAY_EVENTS_URL: 'https://shop.example/events',
      PAY_ALLOWED_ORIGINS: 'https://shop.example/cart',
      PAY_PROXY_HOP: '1',
      MIDTRANS_SERVER_KEY: 'SB-Mid-client-hunter2',
      MIDTRANS_ENVIRONMENT: 'live',
      XENDIT_API_KEY: 'xnd_development_hunter2',
      XENDIT_ENVIRONMENT: 'production',
    },
  });
  expect(named(stderr).sort()).toEqual([
    'DATABASE_URL',
    'HOST',
    'MIDTRANS_ENVIRONMENT',
    'MIDTRANS_SERVER_KEY',
    'PAY_ALLOWED_ORIGINS',
    'PAY_API_KEYS',
    'PAY_EVENTS_SECRET',
    'PAY_PROXY_HOP',
    'PAY_PUBLIC_URL',
    'PORT',
    'XENDIT_API_KEY',
    'XENDIT_CALLBACK_TOKEN',
  ]);
  expect(stderr).toContain('Did you mean PAY_PROXY_HOPS?');
  expect(stderr).toContain('MIDTRANS_SERVER_KEY is the client key');
  expect(stderr).not.toContain('hunter2');
  expect([code, stdout, readdirSync(cwd)]).toEqual([1, '', []]);
});

test('.env.example holds no credential that works', async () => {
  const { stderr } = await check(readFileSync(inProject('.env.example')));
  expect(named(stderr)).toEqual(['No', 'PAY_PUBLIC_URL', 'PAY_API_KEYS']);
});

test('a group of options is all or nothing', async () => {
  const { stderr } = await check(envText({ ...GOOD, MIDTRANS_GOOGLE_PAY_MERCHANT_ID: 'BCR1' }));
  expect(named(stderr)).toEqual(['MIDTRANS_GOOGLE_PAY_MERCHANT_NAME', 'MIDTRANS_CLIENT_KEY']);
});

test("PAY_PROVIDERS leaves another program's variables alone", async () => {
  const shared = { ...GOOD, PAY_PROVIDERS: 'Midtrans', STRIPE_WEBHOOK_SECRET: 'x', DB_HOST: 'db' };
  const { stdout, stderr } = await check(envText(shared));
  expect(stdout).toBe(READ);
  expect(stderr).toMatch(/^Note: DB_HOST is not read.*\n$/);
});

test('PAY_PROVIDERS can list an account for each outlet, each with variables of its own', async () => {
  const chain = {
    ...GOOD,
    PAY_PROVIDERS: 'midtrans, Midtrans_Bali_2',
    MIDTRANS_BALI_2_SERVER_KEY: 'SB-Mid-server-bali',
    MIDTRANS_BALI_2_ENVIRONMENT: 'sandbox',
  };
  expect(await check(envText(chain))).toMatchObject({
    stdout: expect.stringMatching(
      /\nmidtrans-bali-2 +sandbox, webhooks to \S+\/webhooks\/midtrans-bali-2\n/,
    ),
    stderr: '',
  });
  const { stderr } = await check(
    envText({ ...chain, PAY_PROVIDERS: 'midtrans,static-qris-solo,bali' }),
  );
  expect(named(stderr)).toEqual(['PAY_PROVIDERS', 'STATIC_QRIS_SOLO_PAYLOAD']);
});

test('a test provider beside a live one draws a warning', async () => {
  const live = {
    STRIPE_SECRET_KEY: 'sk_live_unused',
    STRIPE_WEBHOOK_SECRET: 'whsec_unused',
    STRIPE_ENVIRONMENT: 'production',
  };
  const { code, stderr } = await check(envText({ ...GOOD, ...live }));
  expect([code, stderr]).toEqual([0, expect.stringMatching(/^Note: midtrans is in its sandbox/)]);
});

test('the sandbox refuses a configuration that takes real money', async () => {
  const env = { ...GOOD, MIDTRANS_ENVIRONMENT: 'production' };
  const { code, stderr } = await run(['serve', '--sandbox'], { env });
  expect([code, named(stderr)]).toEqual([1, ['MIDTRANS_ENVIRONMENT']]);
});

test("keygen's lines work, and the service needs only the hash", async () => {
  const { stdout } = await run(['keygen']);
  const cwd = folder({ '.env': stdout });
  const service = await serve(['--sandbox'], { cwd, env: { PAY_API_KEYS: '' } });
  const statusWith = async (name: string) => {
    const key = new RegExp(`^${name}=(.*)`, 'm').exec(stdout)![1];
    return (await service.api('/v1/tx/none', undefined, { headers: { 'x-api-key': key } })).status;
  };
  expect([await statusWith('PAY_API_KEY'), await statusWith('PAY_API_KEYS')]).toEqual([404, 401]);
});

test('every provider starts a payment when set up by variables', async () => {
  const sandbox = await startSandbox();
  const options = {
    ...(sandbox as any),
    midtrans: { ...sandbox.midtrans, ...sandbox.midtrans.extras },
    xendit: sandbox.xendit.withComponents,
    'static-qris': sandbox.staticQris,
  };
  const file = Object.entries(CATALOGUE).flatMap(([id, { variables }]) =>
    Object.entries(variables).flatMap(([name, [option, kind]]) => {
      const value = option.split('.').reduce((from, key) => from?.[key], options[id]);
      return value ? `${prefixOf(id)}${name}="${kind === 'flag' || value}"` : [];
    }),
  );
  const service = await serve([], {
    cwd: folder({ '.env': file.join('\n') }),
    env: { PAY_PUBLIC_URL: 'https://127.0.0.1', PAY_EVENTS_URL: 'off' },
  });
  const cases = [
    ['midtrans', 'midtrans_snap', 150000, 'IDR'],
    ['midtrans', 'google_pay', 150000, 'IDR'],
    ['midtrans', 'gopay_link', 150000, 'IDR'],
    ['xendit', 'card', 150000, 'IDR'],
    ['singapay', 'qris', 150000, 'IDR'],
    ['monxa', 'dana', 150000, 'IDR'],
    ['tripay', 'va_bri', 150000, 'IDR'],
    ['duitku', 'qris', 150000, 'IDR'],
    ['static-qris', 'qris', 150000, 'IDR'],
    ['wayl', 'wayl', 25000, 'IQD'],
    ['sxpay', 'sxpay', 50, 'USD'],
    ['paylater', 'paylater', 500, 'QAR'],
    ['stripe', 'stripe', 25, 'USD'],
  ] as const;
  for (const [provider, method, amount, currency] of cases) {
    const customer = { id: 'c1', email: 'buyer@example.com' };
    const order = await service.checkout({
      provider_preference: provider,
      amount,
      currency,
      customer,
    });
    await service.pick(order, method, { phone: '081234567890' });
    const { attempt } = (await service.api(`/v1/tx/${order.id}`)).body;
    expect(attempt).toMatchObject({ provider, method, status: 'pending' });
  }
  await service.stop();
  await sandbox.close();
});

test('keys that a shop has for its own use of Tripay do not stop a service on another provider', async () => {
  const { code, stdout, stderr } = await check(envText({ ...GOOD, TRIPAY_API_KEY: 'its-own' }));
  expect([code, stdout]).toEqual([0, READ]);
  expect(stderr).toContain('tripay is off, since TRIPAY_ENVIRONMENT is not set');
});

describe('a shop’s own adapter', () => {
  const adapter = `export default (variable) => {
    const key = variable('KOPI_KEY');
    if (key !== 'kopi-secret-key') throw new Error('wrong key ' + key);
    return {
      id: 'kopi',
      livemode: false,
      methods: () => [{ id: 'va_bca', kind: 'va' }],
      create: async () => ({ status: 'pending', action: { type: 'code', number: '880011' } }),
      status: async () => ({ status: 'pending' }),
      webhook: ({ body }) => [JSON.parse(body)],
    };
  };`;
  const shopWith = (more = {}, code = adapter) => ({
    cwd: folder({
      'my adapter.mjs': code,
      '.env': envText({ PAY_ADAPTERS: './my adapter.mjs', KOPI_KEY: 'kopi-secret-key', ...more }),
    }),
    env: { PAY_PUBLIC_URL: 'https://127.0.0.1', PAY_EVENTS_URL: 'off', PAY_API_KEYS: API_KEY },
  });

  test('takes a payment through serve', async () => {
    const service = await serve([], shopWith());
    const order = await service.checkout({ amount: 150000, currency: 'IDR' });
    await service.pick(order, 'va_bca');
    const read = async () => (await service.api(`/v1/tx/${order.id}`)).body;
    const { reference } = (await read()).attempt;
    const paid = { reference, status: 'paid', amount: '150000', currency: 'IDR', confirmed: true };
    await fetch(`${service.url}/webhooks/kopi`, { method: 'POST', body: JSON.stringify(paid) });
    expect(await read()).toMatchObject({ status: 'paid', attempt: { provider: 'kopi' } });
    await service.stop();
  });

  test('takes its place in PAY_PROVIDERS', async () => {
    const { stdout } = await run(['check'], shopWith({ ...GOOD, PAY_PROVIDERS: 'Kopi, midtrans' }));
    expect(stdout).toMatch(/\nkopi +sandbox.*\nmidtrans +sandbox/);
  });

  test.each([
    [{ PAY_ADAPTERS: 'missing.mjs' }, adapter, /"missing.mjs".*no such file/],
    [{}, 'export const kopi = 1;', /default export must be a provider/],
    [{ KOPI_KEY: 'another-secret' }, adapter, /wrong key \[hidden\]/],
  ])('that cannot be used is refused by name: %j', async (more, code, message) => {
    const result = await run(['check'], shopWith({ ...GOOD, ...more }, code));
    expect([result.code, named(result.stderr)]).toEqual([1, ['PAY_ADAPTERS']]);
    expect(result.stderr).toMatch(message);
  });
});

test('the service’s page names every variable', () => {
  const manual = readFileSync(inProject('docs/reference/service.md'), 'utf8');
  const sources = ['config', 'credentials', 'own-adapters', 'providers', 'shop'].map((name) =>
    readFileSync(inProject(`src/service/config/${name}.ts`), 'utf8'),
  );
  const names = [...sources.join().match(/\bPAY_[A-Z_]+/g)!];
  expect(names.filter((name) => !manual.includes(name))).toEqual([]);
});

test.each(Object.entries(CATALOGUE))("%s's page names its variables", (id, { variables }) => {
  const page = [
    'qris',
    ...['midtrans', 'xendit', 'indonesia', 'hosted'].map((at) => `providers/${at}`),
  ]
    .map((name) => readFileSync(inProject(`docs/reference/${name}.md`), 'utf8'))
    .find((text) => text.includes(`'pay-elements/providers/${id}'`))!;
  const names = Object.keys(variables).map((name) => prefixOf(id) + name);
  expect(names.filter((name) => !name.endsWith('_BASE_URL') && !page.includes(name))).toEqual([]);
});

test('a retired provider keeps its variables, and starts nothing', async () => {
  const xendit = {
    XENDIT_API_KEY: 'xnd_development_unused',
    XENDIT_CALLBACK_TOKEN: 'unused',
    XENDIT_ENVIRONMENT: 'sandbox',
  };
  const retired = { ...GOOD, ...xendit, PAY_RETIRED_PROVIDERS: 'Midtrans' };
  expect((await check(envText(retired))).stdout).toMatch(/\nxendit .*\nmidtrans \(retired\) /);
  const twice = await check(envText({ ...retired, PAY_PROVIDERS: 'xendit,midtrans' }));
  expect(twice.stderr).toContain('PAY_RETIRED_PROVIDERS lists midtrans. Take it out');
});

test('settings of the shop and of TLS that could not work are refused', async () => {
  const { stderr } = await check(
    envText({
      ...GOOD,
      PAY_SHOP_NAME: '',
      PAY_SHOP_LOGO_URL: 'https://shop.example/logo.svg',
      PAY_LOGOS_URL: 'https://shop.example/logos/',
      PAY_SHOP_CONTACT_URL: '0812 3456 7890',
      MIDTRANS_API: 'both',
      DATABASE_URL: 'postgres://127.0.0.1/shop',
      PGSSLMODE: 'verify_full',
      PGSERVICE: 'shop',
    }),
  );
  expect(named(stderr).sort()).toEqual([
    'MIDTRANS_API',
    'PAY_LOGOS_URL',
    'PAY_SHOP_CONTACT_URL',
    'PAY_SHOP_NAME',
    'PGSSLMODE',
  ]);
  expect(stderr).toContain('Note: PGSERVICE is not read');
});
