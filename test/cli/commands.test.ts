import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseQris } from 'pay-elements/qris';
import { describe, expect, test } from 'vitest';
import { shopCode } from '../qris/codes.js';
import { folder, inProject, openInbox, run, serve } from '../service/harness.js';
import { scan } from './scan.js';

describe('the command line', () => {
  test('with no arguments it lists the commands, and each has help', async () => {
    const { code, stdout } = await run([]);
    const names = [...stdout.matchAll(/^ {2}([a-z]+) /gm)].map(([, name]) => name);
    expect([code, names.join(' ')]).toEqual([
      0,
      'serve check doctor keygen order payments events qris openapi',
    ]);
    for (const name of names) {
      expect((await run([name, '--help'])).stdout).toMatch(`Usage: pay-elements ${name}`);
    }
  });

  test('--version is the version of the package', async () => {
    const { version } = JSON.parse(readFileSync(inProject('package.json'), 'utf8'));
    expect((await run(['--version'])).stdout).toBe(`${version}\n`);
  });

  test.each([
    ['serv', 'Did you mean "serve"?'],
    ['serve --sandbx', 'Try --sandbox.'],
    ['serve sandbox', '"sandbox" is one argument too many'],
    ['order', 'Name the order'],
    ['events replay', 'events replay --all'],
    ['qris --amount', '--amount needs a value'],
    ['qris', 'Give the text of a QRIS'],
  ])('"%s" is a mistake told in one line', async (line, message) => {
    const { code, stdout, stderr } = await run(line.split(' '));
    expect([code, stdout]).toEqual([2, '']);
    expect(stderr.trimEnd().split('\n')).toEqual([expect.stringContaining(message)]);
  });
});

describe('order and events', () => {
  test('neither creates a database, nor touches a file that is not one', async () => {
    const cwd = folder({ 'empty.db': '', 'notes.txt': 'These are notes, and no database.' });
    expect(await run(['order', 'A'], { cwd })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('No payments database was found'),
    });
    for (const DATABASE_URL of ['data/typo.db', 'empty.db', 'notes.txt']) {
      const { code, stderr } = await run(['events'], { cwd, env: { DATABASE_URL } });
      expect([code, stderr]).toEqual([1, expect.stringMatching(/^pay-elements: .*\n$/)]);
    }
    expect(readdirSync(cwd)).toEqual(['empty.db', 'notes.txt']);
    expect(readFileSync(join(cwd, 'empty.db'))).toHaveLength(0);
  });

  test('order gives the amount that came, when a person confirmed a short payment', async () => {
    const service = await serve(['--sandbox']);
    const { id } = await service.checkout();
    await service.api(`/sandbox/pay/${id}?amount=149000`, {});
    const cases = async () => (await service.api(`/v1/tx/${id}/refresh`, {})).body.cases;
    await expect.poll(cases).toHaveLength(1);
    await service.api(`/v1/tx/${id}/confirm`, { case_id: (await cases())[0].id, by: 'staff-1' });
    const { stdout } = await run(['order', id, '--sandbox'], { cwd: service.cwd });
    expect(stdout).toMatch(
      /: paid 149000 IDR by .*, confirmed by staff-1 for a bill of 150000 IDR/,
    );
  });

  test('with no keys, they tell what happened and have a failed event sent again', async () => {
    const inbox = await openInbox();
    inbox.status = 500;
    const service = await serve(['--sandbox'], { env: inbox.env });
    const [order, unpaid] = [await service.checkout(), await service.checkout()];
    const { reference } = (await service.api(`/sandbox/pay/${order.id}`, {})).body;
    await expect.poll(() => inbox.deliveries.length).toBeGreaterThan(0);
    const command = (line: string) => run([...line.split(' '), '--sandbox'], { cwd: service.cwd });

    const { stdout } = await command(`order ${reference}`);
    expect(stdout).toMatch(/^Order ORDER-1: paid 150000 IDR by qris through midtrans at /);
    for (const kind of ['session', 'attempt', 'webhook', 'payment', 'event']) {
      expect(stdout).toContain(`Z  ${kind} `);
    }
    expect((await command(`order ${unpaid.id}`)).stdout).toMatch(
      /^Order ORDER-2: not paid \(open\)/,
    );
    expect(await command('order NONE')).toMatchObject({ code: 1, stdout: '' });

    const [failed] = JSON.parse((await command('events list --json')).stdout);
    expect(failed).toMatchObject({
      type: 'session.paid',
      last_error: 'PAY_EVENTS_URL answered 500.',
    });
    expect(await command('events replay --all')).toMatchObject({
      code: 1,
      stdout: `${failed.id}  failed  PAY_EVENTS_URL answered 500.\n`,
    });
    expect((await command('events replay evt_none_1')).stderr).toContain('List the failed events');

    // With the service down, a replay must leave the event waiting.
    await service.stop();
    expect((await command(`events replay ${failed.id} --wait 0`)).stdout).toContain('queued');
    inbox.status = 204;
    const replay = command(`events replay ${failed.id} --wait 50`);
    await serve(['--sandbox'], { cwd: service.cwd, env: inbox.env });
    expect(await replay).toMatchObject({ code: 0, stdout: `${failed.id}  delivered\n` });
    expect(inbox.events).toEqual([failed.event]);
    expect((await command('events')).stdout).toBe('No event has failed.\n');
  });
});

test("an event that waits behind its order's failing one is said to", async () => {
  const inbox = await openInbox();
  inbox.status = 500;
  const service = await serve(['--sandbox'], { env: inbox.env });
  for (let twice = 0; twice < 2; twice++) {
    await service.api(`/v1/tx/${(await service.checkout({ order_id: 'TWICE' })).id}/cancel`, {});
  }
  const command = (line: string) => run([...line.split(' '), '--sandbox'], service);
  const [first, second] = (await command('order TWICE')).stdout.match(/evt_\w+/g)!;
  expect(await command(`events replay ${second}`)).toMatchObject({
    code: 1,
    stdout: `${second}  failed  Behind ${first}: PAY_EVENTS_URL answered 500.\n`,
  });
});

describe('qris', () => {
  test('describes and draws a code, even one pasted without quotes', async () => {
    const { stdout } = await run(['qris', ...shopCode().split(' ')]);
    expect(stdout).toMatch(/^Kind +static QRIS\nMerchant +Toko Contoh\n/);
    expect(scan(stdout)).toBe(shopCode());
  });

  test('converts a code from a file that Windows saved', async () => {
    const input = Buffer.from(`\ufeff${shopCode()}\r\n`, 'utf16le');
    const { stdout } = await run(['qris', '--amount', '25000', '--fee', '0.7%'], { input });
    const printed = stdout.trimEnd().split('\n').at(-1)!;
    expect(scan(stdout)).toBe(printed);
    expect(parseQris(printed)).toMatchObject({
      dynamic: true,
      amount: '25000',
      fee: { type: 'percentage', value: '0.7' },
    });
  });

  test('refuses a damaged code and an ambiguous amount', async () => {
    const damaged = await run(['qris', shopCode().replace('Toko', 'Taka')]);
    expect([damaged.code, damaged.stderr]).toEqual([1, expect.stringContaining('CRC')]);
    expect((await run(['qris', shopCode(), '--amount', '25.000'])).stderr).toContain('ambiguous');
  });

  test("a merchant's name cannot steer the terminal", async () => {
    const { stdout } = await run(['qris'], { input: shopCode({ 59: 'Toko\x1b[2J' }) });
    expect(stdout).toContain('Toko\ufffd[2J');
    expect(stdout).not.toContain('\x1b');
  });

  test('nor can it in JSON, where it is kept whole', async () => {
    const name = 'Toko\x9b2J\x7f\u202e!';
    const { stdout } = await run(['qris', '--json'], { input: shopCode({ 59: name }) });
    expect(stdout).toMatch(/^[ -~\n]+$/);
    expect(JSON.parse(stdout).merchantName).toBe(name);
  });
});
