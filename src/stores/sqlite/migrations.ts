/** Entry n takes the schema from version n to n + 1. A released entry never changes. */
export const MIGRATIONS: string[] = [
  `CREATE TABLE pay_orders (
     order_id TEXT PRIMARY KEY,
     revision INTEGER NOT NULL,
     due_at INTEGER,
     updated_at INTEGER NOT NULL,
     has_failed_events INTEGER NOT NULL,
     document TEXT NOT NULL
   ) STRICT;
   CREATE INDEX pay_orders_due ON pay_orders (due_at) WHERE due_at IS NOT NULL;
   CREATE INDEX pay_orders_failed ON pay_orders (updated_at) WHERE has_failed_events = 1;

   CREATE TABLE pay_order_keys (
     key TEXT PRIMARY KEY,
     order_id TEXT NOT NULL
   ) STRICT, WITHOUT ROWID;
   CREATE INDEX pay_order_keys_order ON pay_order_keys (order_id);

   CREATE TABLE pay_saved_methods (
     id TEXT PRIMARY KEY,
     customer_id TEXT NOT NULL,
     token_key TEXT NOT NULL,
     created_at INTEGER NOT NULL,
     document TEXT NOT NULL
   ) STRICT;
   CREATE INDEX pay_saved_methods_customer ON pay_saved_methods (customer_id);
   CREATE INDEX pay_saved_methods_token ON pay_saved_methods (token_key);

   CREATE TABLE pay_changes (
     serial INTEGER PRIMARY KEY,
     order_id TEXT NOT NULL,
     revision INTEGER NOT NULL
   ) STRICT;`,

  `CREATE TABLE pay_notes (name TEXT PRIMARY KEY, text TEXT NOT NULL) STRICT, WITHOUT ROWID;

   ALTER TABLE pay_orders ADD claimed_at INTEGER;
   CREATE INDEX pay_orders_planned ON pay_orders (coalesce(claimed_at, updated_at))
     WHERE due_at IS NOT NULL;`,

  `ALTER TABLE pay_orders ADD queue TEXT;
   ALTER TABLE pay_orders ADD queued_at INTEGER;
   CREATE INDEX pay_orders_queued ON pay_orders (queue, queued_at) WHERE queue IS NOT NULL;
   -- Events that waited for a process with a handler were put off, by up to a week.
   UPDATE pay_orders SET queue = 'events', queued_at = 0
     WHERE due_at IS NOT NULL AND document LIKE '%"kind":"deliver"%';

   CREATE TABLE pay_entries (
     list TEXT NOT NULL,
     at INTEGER NOT NULL,
     id TEXT NOT NULL,
     order_id TEXT NOT NULL,
     text TEXT,
     PRIMARY KEY (list, at, id)
   ) STRICT, WITHOUT ROWID;`,
];
