import type { MethodWrite, OrderWrite } from '../../contract/store.js';
import { announce, trimChanges } from './changes.js';
import type { Statements } from './connection.js';

const INSERT = `
  INSERT INTO pay_orders
    (revision, due_at, updated_at, has_failed_events, document, queue, queued_at, order_id)
  VALUES (?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING`;
const UPDATE = `
  UPDATE pay_orders
  SET revision = ?, due_at = ?, updated_at = ?, has_failed_events = ?, document = ?,
    queue = ?, queued_at = ?, claimed_at = NULL
  WHERE order_id = ? AND revision = ?`;

function saveMethod(db: Statements, method: MethodWrite): void {
  const { id, customerId, tokenKey, createdAt, document, updateOnly } = method;
  const update = 'UPDATE pay_saved_methods SET token_key = ?, document = ? WHERE id = ?';
  if (db.run(update, tokenKey, document, id) > 0 || updateOnly) return;
  const insert = 'INSERT INTO pay_saved_methods VALUES (?, ?, ?, ?, ?)';
  db.run(insert, id, customerId, tokenKey, createdAt, document);
}

function saveOrder(db: Statements, write: OrderWrite): boolean {
  const { orderId, revision, updatedAt, hasFailedEvents, document, queue } = write;
  const dueAt = queue?.otherDueAt ?? write.dueAt;
  const place = [queue?.name ?? null, queue?.at ?? null];
  const row = [revision, dueAt, updatedAt, Number(hasFailedEvents), document, ...place, orderId];
  const changed = revision === 1 ? db.run(INSERT, ...row) : db.run(UPDATE, ...row, revision - 1);
  if (changed === 0) return false;
  for (const key of write.newKeys) {
    db.run('INSERT INTO pay_order_keys VALUES (?, ?) ON CONFLICT DO NOTHING', key, orderId);
  }
  for (const { list, at, id } of write.entries?.remove ?? []) {
    db.run('DELETE FROM pay_entries WHERE list = ? AND at = ? AND id = ?', list, at, id);
  }
  for (const { list, at, id, text = null } of write.entries?.put ?? []) {
    db.run('REPLACE INTO pay_entries VALUES (?, ?, ?, ?, ?)', list, at, id, orderId, text);
  }
  for (const method of write.methods) saveMethod(db, method);
  if (write.announce) announce(db, orderId, revision);
  for (const topic of write.topics ?? []) announce(db, topic, 0);
  return true;
}

/** Says for each write whether it was made. */
export function saveAll(db: Statements, writes: OrderWrite[]): boolean[] {
  const saved = writes.map((write) => saveOrder(db, write));
  if (writes.some((write) => write.announce || write.topics)) trimChanges(db);
  return saved;
}
