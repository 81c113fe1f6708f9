import type { OrderWrite } from '../../contract/store.js';
import { lockTimeout, type Database } from './database.js';
import { sqlState } from './errors.js';
import { CHANNEL } from './listener.js';

/** `locked`: another transaction holds the order's row, and nothing was done. */
export type Saved = boolean | 'locked';

// No JSON text can hold this character unescaped, and joining on it spares an array's escaping.
const SEPARATOR = '\x1e';

/** For the rows that cannot be skipped: a saved method, or a key that is being inserted. */
const ROW_WAIT_MS = 200;

// One statement, so a whole batch costs one round trip and one commit.
const SAVE = `
  WITH writes AS (
    SELECT w.* FROM ${lockTimeout(ROW_WAIT_MS)}, unnest($1::text[], $2::int[], $3::bigint[], $4::bigint[], $5::bool[], $6::bool[],
      string_to_array($7, '${SEPARATOR}'), $10::text[], $11::bigint[]
    ) AS w (order_id, revision, due_at, updated_at, has_failed_events, announce, document, queue, queued_at)
  ), inserted AS (
    INSERT INTO pay_orders
      (order_id, revision, due_at, updated_at, has_failed_events, document, queue, queued_at)
    SELECT order_id, revision, due_at, updated_at, has_failed_events, document, queue, queued_at
    FROM writes WHERE revision = 1
    ON CONFLICT DO NOTHING RETURNING order_id, revision
  ), free AS (
    SELECT w.* FROM writes w JOIN pay_orders o USING (order_id)
    WHERE o.revision = w.revision - 1 FOR NO KEY UPDATE OF o SKIP LOCKED
  ), updated AS (
    UPDATE pay_orders o
    SET revision = w.revision, due_at = w.due_at, updated_at = w.updated_at,
      has_failed_events = w.has_failed_events, document = w.document, queue = w.queue,
      queued_at = w.queued_at, claimed_at = NULL
    FROM free w WHERE o.order_id = w.order_id AND o.revision = w.revision - 1
    RETURNING o.order_id, o.revision
  ), saved AS (
    TABLE inserted UNION ALL TABLE updated
  ), keyed AS (
    INSERT INTO pay_order_keys
    SELECT key, order_id FROM unnest($8::text[], $9::text[]) AS k (key, order_id)
    WHERE order_id IN (SELECT order_id FROM saved)
    ON CONFLICT DO NOTHING
  )`;

const saveEntries = (rows: string): string => `, entries AS (
    SELECT * FROM json_to_recordset(${rows}) AS e (
      "orderId" text, list text, at bigint, id text, text text, gone bool
    ) WHERE "orderId" IN (SELECT order_id FROM saved)
  ), put AS (
    INSERT INTO pay_entries SELECT list, at, id, "orderId", text FROM entries WHERE gone IS NULL
    ON CONFLICT (list, at, id) DO UPDATE SET text = excluded.text
  ), removed AS (
    DELETE FROM pay_entries WHERE ctid = ANY (ARRAY(
      SELECT (SELECT ctid FROM pay_entries o WHERE (o.list, o.at, o.id) = (e.list, e.at, e.id))
      FROM entries e WHERE gone
    ))
  )`;

const saveMethods = (rows: string): string => `, methods AS (
    SELECT DISTINCT ON (id) * FROM json_to_recordset(${rows}) AS m (
      "orderId" text, id text, "customerId" text, "tokenKey" text, "createdAt" bigint,
      document text, "updateOnly" bool
    ) WHERE "orderId" IN (SELECT order_id FROM saved)
    ORDER BY id, "updateOnly"
  ), added AS (
    INSERT INTO pay_saved_methods
    SELECT id, "customerId", "tokenKey", "createdAt", document FROM methods WHERE NOT "updateOnly"
    ON CONFLICT (id) DO UPDATE SET token_key = excluded.token_key, document = excluded.document
  ), replaced AS (
    UPDATE pay_saved_methods s SET token_key = m."tokenKey", document = m.document
    FROM methods m WHERE m."updateOnly" AND s.id = m.id
  )`;

const REPORT = `
  SELECT order_id, false AS locked,
    CASE WHEN order_id IN (SELECT order_id FROM writes WHERE announce)
      THEN pg_notify('${CHANNEL}', revision || ' ' || order_id)::text
    END
  FROM saved UNION ALL
  SELECT order_id, true, NULL FROM writes w
  WHERE order_id NOT IN (SELECT order_id FROM saved)
    AND revision - 1 = (SELECT revision FROM pay_orders WHERE order_id = w.order_id)`;

const announceTopics = (rows: string): string => ` UNION ALL
  SELECT order_id, false, pg_notify('${CHANNEL}', '0 ' || topic)::text
  FROM json_to_recordset(${rows}) AS t (order_id text, topic text) JOIN saved USING (order_id)`;

const LOST_RACE = new Set(['40001', '40P01']);

/** Says for each write whether it was made. Of two for one order, only the first can be. */
export async function saveAll(database: Database, batch: OrderWrite[]): Promise<Saved[]> {
  const firsts = new Map<string, OrderWrite>();
  for (const write of batch) if (!firsts.has(write.orderId)) firsts.set(write.orderId, write);
  // Instances that lock rows in one order seldom deadlock.
  const writes = [...firsts.values()].sort((a, b) => (a.orderId < b.orderId ? -1 : 1));
  const methods = writes.flatMap(({ orderId, methods }) =>
    methods.map((each) => ({ ...each, orderId })),
  );
  const entries = writes.flatMap(({ orderId, entries }) => [
    ...(entries?.put.map((each) => ({ ...each, orderId })) ?? []),
    ...(entries?.remove.map((each) => ({ ...each, orderId, gone: true })) ?? []),
  ]);
  const topics = writes.flatMap(({ orderId, topics = [] }) =>
    topics.map((topic) => ({ order_id: orderId, topic })),
  );
  const values: unknown[] = [
    writes.map((write) => write.orderId),
    writes.map((write) => write.revision),
    writes.map((write) => write.queue?.otherDueAt ?? write.dueAt),
    writes.map((write) => write.updatedAt),
    writes.map((write) => write.hasFailedEvents),
    writes.map((write) => write.announce),
    // PostgreSQL refuses a NUL, so a document that is no JSON fails, and cannot shift the others.
    writes.map((write) => write.document.replaceAll(SEPARATOR, '\0')).join(SEPARATOR),
    writes.flatMap((write) => write.newKeys),
    writes.flatMap((write) => write.newKeys.map(() => write.orderId)),
    writes.map((write) => write.queue?.name ?? null),
    writes.map((write) => write.queue?.at ?? null),
  ];
  // A part costs time to plan, so it is there only when it has rows.
  const part = (sql: (rows: string) => string, rows: object[]): string =>
    rows.length > 0 ? sql(`$${values.push(JSON.stringify(rows))}`) : '';

  try {
    const changes = SAVE + part(saveEntries, entries) + part(saveMethods, methods);
    const text = changes + REPORT + part(announceTopics, topics);
    const rows = await database.query<{ order_id: string; locked: boolean }>(text, values);
    const locked = new Set(rows.filter((row) => row.locked).map((row) => row.order_id));
    const saved = new Set(rows.map((row) => row.order_id));
    return batch.map(({ orderId }) => (locked.has(orderId) ? 'locked' : saved.delete(orderId)));
  } catch (error) {
    if (LOST_RACE.has(sqlState(error))) return batch.map(() => false);
    throw error;
  }
}
