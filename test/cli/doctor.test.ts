import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startSandbox, type Sandbox } from 'pay-elements/sandbox';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { folder, launch, midtransEnv, openInbox, run, serve } from '../service/harness.js';
import type { Service } from '../service/harness.js';
import { freePort } from '../support/postgres.mjs';
import { scan } from './scan.js';

let sandbox: Sandbox;
let service: Service;
let inbox: Awaited<ReturnType<typeof openInbox>>;
let beside: { cwd: string; env: Record<string, string> };

async function settings() {
  const PORT = String(await freePort());
  return {
    PORT,
    PAY_PUBLIC_URL: `http://127.0.0.1:${PORT}`,
    ...inbox.env,
    ...midtransEnv(sandbox),
  };
}

beforeAll(async () => {
  [sandbox, inbox] = [await startSandbox(), await openInbox()];
  beside = { cwd: folder({ 'notes.txt': 'Keep me.' }), env: await settings() };
  service = await serve([], beside);
});
afterAll(() => sandbox.close());

test('beside a running service it passes, and the service is none the worse', async () => {
  const { code, stdout, stderr } = await run(['doctor'], beside);
  expect(stdout).toMatch(/^ok +store +Takes writes.\nok +mode .*\nok +publicUrl .*\nok +clock /);
  expect(stdout).toMatch(
    /^ok +midtrans va_bca +Opened for 10000 IDR. Read as pending. Canceled.$/m,
  );
  expect([code, stderr]).toEqual([0, '']);
  await sandbox.idle();
  expect(service.logs().filter(({ level }) => level !== 'info')).toEqual([]);
  expect(inbox.deliveries).toEqual([]);
});

test('--pay draws a QR, and hears of the webhook that the service gets', async () => {
  const { output, ended } = launch(['doctor', '--pay', 'qris', '--record', 'bug.json'], beside);
  await expect.poll(() => output.stdout, { timeout: 50_000 }).toContain('Waiting');
  await sandbox.pay(scan(output.stdout)!);
  const { code, stdout } = await ended;
  expect(stdout).toMatch(/ok +midtrans qris .*Paid in full.*\nok +midtrans webhook /);
  expect([code, inbox.deliveries]).toEqual([0, []]);

  const recording = readFileSync(join(beside.cwd, 'bug.json'), 'utf8');
  expect(JSON.parse(recording).exchanges).toMatchObject([
    { request: { method: 'POST', headers: { authorization: '[hidden]' } }, reply: { status: 200 } },
    { webhook: { transaction_status: 'settlement', signature_key: '[hidden]' } },
    { reply: { body: { transaction_status: 'settlement' } } },
  ]);
  expect(recording).not.toContain(sandbox.midtrans.serverKey);
});

test('Ctrl-C cancels the number that --pay shows', async () => {
  const { child, output, ended } = launch(['doctor', '--pay', 'va_bni'], beside);
  await expect.poll(() => output.stdout, { timeout: 50_000 }).toContain('Waiting');
  child.kill('SIGINT');
  expect((await ended).code).toBe(1);
  expect(sandbox.payment(/Number +(\d+)/.exec(output.stdout)![1]).status).toBe('canceled');
});

test('--record overwrites nothing but a recording', async () => {
  const { code, stderr } = await run(['doctor', '--record', 'notes.txt'], beside);
  expect([code, stderr]).toEqual([1, expect.stringContaining('holds something else')]);
  expect(readFileSync(join(beside.cwd, 'notes.txt'), 'utf8')).toBe('Keep me.');
});

test("it makes no database, and fails on the other mode's", async () => {
  const [cwd, env] = [folder(), await settings()];
  const live = { ...env, MIDTRANS_ENVIRONMENT: 'production' };
  const failures = async (given: typeof env, ...flags: string[]) => {
    const args = ['doctor', '--json', '--methods', 'qris', ...flags];
    const { code, stdout } = await run(args, { cwd, env: given });
    const names = JSON.parse(stdout).checks.flatMap(({ ok, name }) => (ok ? [] : name));
    expect(code).toBe(names.length > 0 ? 1 : 0);
    return names;
  };
  expect(await failures(env)).toEqual(['store', 'publicUrl']);
  await serve([], { cwd, env: live });
  expect(await failures(env)).toEqual(['mode']);
  expect(await failures(live)).toEqual(['midtrans']);
  expect(await failures(live, '--live')).toEqual([]);
});

test('a fix names the variable, where the library would name the option', async () => {
  const snapOnly = await startSandbox();
  onTestFinished(() => snapOnly.close());
  snapOnly.midtrans.controls.snapOnly();
  const env = { ...beside.env, ...midtransEnv(snapOnly), MIDTRANS_API: 'core' };
  const { stdout } = await run(['doctor', '--methods', 'qris'], { ...beside, env });
  expect(stdout).toMatch(/midtrans qris .*To use only Snap, set MIDTRANS_API to snap\./s);
});
