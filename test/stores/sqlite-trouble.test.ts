import { execFileSync, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import Database from 'libsql';
import { sqlite } from 'pay-elements/stores/sqlite';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { readFixture } from '../promises/fixtures.mjs';
import { failureOf, opened, range, temporaryFile, watched, write } from './databases.js';

/** A store with order A, and another program's connection to its file. */
async function shared() {
  const path = temporaryFile();
  const store = await opened(sqlite(path));
  await store.save(write('A', 1, { dueAt: 1, announce: true }));
  const other = new Database(path);
  onTestFinished(() => void other.close());
  return { path, store, other };
}

// The lock is released from this same thread, so a store that blocked would never get it.
describe('a locked file', () => {
  it('is waited for with the event loop free, and can be read and opened meanwhile', async () => {
    const { path, store, other } = await shared();
    other.exec('BEGIN IMMEDIATE');
    const writes = [
      store.save(write('B')),
      store.claimDue(1, 2, 9),
      store.writeNote!('a', 'b', 'keep'),
    ];
    await sleep(50);
    expect(await store.load('A')).toBeDefined();
    await opened(sqlite(path));
    other.exec('COMMIT');
    expect(await Promise.all(writes)).toEqual([true, ['A'], 'b']);
  });

  it('is not left locked by a read that had to wait', async () => {
    const { store, other } = await shared();
    await store.load('A');
    other.exec('BEGIN EXCLUSIVE');
    const reads = range(500).map(() => store.load('A'));
    await sleep(20);
    other.exec('COMMIT');
    await store.save(write('B'));
    other.exec('BEGIN EXCLUSIVE; COMMIT');
    expect((await Promise.all(reads)).every(Boolean)).toBe(true);
  });

  it('fails a whole backlog when it stays locked, with the file and the fix', async () => {
    const { path, store, other } = await shared();
    other.exec('BEGIN EXCLUSIVE');
    const calls = [
      store.load('A'),
      sqlite(path).open(),
      ...range(600).map((at) => store.save(write(`${at}`))),
    ];
    for (const { message } of await Promise.all(calls.map(failureOf))) {
      expect(message).toMatch(/pay\.db.*holds a lock/);
    }
    other.exec('COMMIT');
    expect(await store.save(write('0'))).toBe(true);
  });

  it('refuses a waiting call when the store closes', async () => {
    const { store, other } = await shared();
    other.exec('BEGIN EXCLUSIVE');
    const read = store.load('A').catch(({ code }) => code);
    await store.close();
    expect(await read).toBe('unavailable');
  });
});

describe('damage', () => {
  it('to a text gives the text with a mark, where the driver would end the process', async () => {
    const { store, other } = await shared();
    other.exec("UPDATE pay_orders SET document = CAST(x'7bff' AS TEXT), has_failed_events = 1");
    const found = [await store.load('A'), ...(await store.withFailedEvents(1))];
    expect(found.map((order) => order?.document)).toEqual(['{\ufffd', '{\ufffd']);
  });

  it("to one order's pages fails that order alone", async () => {
    const path = temporaryFile();
    const before = await opened(sqlite(path));
    await before.save(write('A', 1, { document: 'z'.repeat(50_000) }));
    await before.close();
    const bytes = readFileSync(path);
    const page = bytes.indexOf('z'.repeat(4092)) & ~4095;
    writeFileSync(path, bytes.fill(0xff, page, page + 4096));

    const store = await opened(sqlite(path));
    const saves = [store.save(write('A', 2)), store.save(write('B'))];
    expect((await failureOf(saves[0])).message).toMatch(/restore a backup/);
    expect(await saves[1]).toBe(true);
    await failureOf(store.load('A'));
  });
});

it('fails only the write that a full disk has no room for, and goes on', async ({ skip }) => {
  skip(spawnSync('prlimit', ['--version']).status !== 0, 'prlimit is not installed');
  const { store } = await shared();
  const limit = (bytes) => execFileSync('prlimit', [`--pid=${process.pid}`, `--fsize=${bytes}:`]);
  const large = write('B', 1, { document: randomBytes(1_000_000).toString('hex') });
  limit(1_000_000);
  try {
    const saves = [store.save(large), store.save(write('C'))];
    expect((await failureOf(saves[0])).message).toMatch(/room/);
    expect(await saves[1]).toBe(true);
  } finally {
    limit('unlimited');
  }
  expect(await store.save(large)).toBe(true);
});

it('has a watcher catch up, and hear on, after a restore under it', async () => {
  const { store, other } = await shared();
  const heard = await watched(store);
  other.exec('DELETE FROM pay_changes');
  await expect.poll(() => heard).toEqual(['resync']);
  await store.save(write('B', 1, { announce: true }));
  await expect.poll(() => heard).toEqual(['resync', 'B 1']);
});

describe('a file in WAL mode', () => {
  const isWal = (path: string) => readFileSync(path)[18] === 2;
  function released() {
    const path = temporaryFile();
    writeFileSync(path, readFixture('1f2fe90', 'books.sqlite.gz'));
    expect(isWal(path)).toBe(true);
    return path;
  }

  it('leaves it with the commits that a killed process left in the log', async () => {
    const path = released();
    const commitAndDie = `new (require('libsql'))(process.argv[1]).exec(
      "UPDATE pay_orders SET revision = 99"); process.kill(process.pid, 'SIGKILL')`;
    spawnSync(process.execPath, ['-e', commitAndDie, path]);
    expect(readFileSync(`${path}-wal`).length).toBeGreaterThan(0);
    const [store] = await Promise.all(range(3).map(() => opened(sqlite(path))));
    expect((await store.load('paid'))?.revision).toBe(99);
    expect(isWal(path)).toBe(false);
  });

  it('works, with a warning, while another program keeps it there, and then leaves it', async () => {
    const path = released();
    const other = new Database(path);
    onTestFinished(() => void other.close());
    other.exec('UPDATE pay_schema SET version = 1');
    const [store, warn] = [sqlite(path), vi.fn()];
    onTestFinished(() => store.close());
    await store.open({ warn });
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/WAL mode/)]]);
    expect(await store.save(write('A'))).toBe(true);
    other.close();
    await expect.poll(() => isWal(path)).toBe(false);
    expect(await store.save(write('A', 2))).toBe(true);
  });
});
