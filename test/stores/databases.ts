import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PayError, type OrderWrite, type Store } from 'pay-elements/server';
import { postgres } from 'pay-elements/stores/postgres';
import { sqlite } from 'pay-elements/stores/sqlite';
import { afterAll, beforeAll, expect, inject, onTestFinished } from 'vitest';
import { startPostgres } from '../support/postgres.mjs';

export function temporaryFile() {
  const folder = mkdtempSync(join(tmpdir(), 'pay-sqlite-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return join(folder, 'pay.db');
}

/** Runs a PostgreSQL for as long as the test file does. */
export function usePostgres() {
  let server: Awaited<ReturnType<typeof startPostgres>>;
  beforeAll(async () => void (server = await startPostgres({ fsync: false })));
  afterAll(() => server?.stop());
  return () => server;
}

/** For `describe.each`: how to make an empty database of each kind, and a store on it. */
export function useBothStores() {
  const onFile = { name: 'SQLite', create: async () => temporaryFile(), storeAt: sqlite };
  // Starting PostgreSQL for each mutant would take long, and the rules know no store.
  if (inject('mutating')) return [onFile];
  const server = usePostgres();
  return [
    onFile,
    { name: 'PostgreSQL', create: () => server().createDatabase(), storeAt: postgres },
  ];
}

export async function opened(store: Store) {
  onTestFinished(() => store.close());
  await store.open();
  return store;
}

export function write(orderId: string, revision = 1, more: Partial<OrderWrite> = {}): OrderWrite {
  return {
    orderId,
    revision,
    document: JSON.stringify({ orderId, revision }),
    dueAt: null,
    updatedAt: 1000,
    hasFailedEvents: false,
    newKeys: [],
    methods: [],
    announce: false,
    ...more,
  };
}

/** What `watch` reports, as `"<orderId> <revision>"` and `"resync"`. */
export async function watched(store: Store) {
  const heard: string[] = [];
  await store.watch({
    changed: (orderId, revision) => heard.push(`${orderId} ${revision}`),
    resync: () => heard.push('resync'),
  });
  return heard;
}

export const range = (length: number) => Array.from({ length }, (_, at) => at);

/** What a call that has to fail failed with, once it is known to be a store's failure. */
export async function failureOf(call: Promise<unknown>) {
  const error = await call.then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(PayError);
  expect(error).toMatchObject({ code: 'store_unavailable', status: 503 });
  expect(error.cause).toBeInstanceOf(Error);
  return error;
}
