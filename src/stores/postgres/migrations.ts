/** Entry n takes the schema from version n to n + 1. A released entry never changes. */
export const MIGRATIONS: string[] = [
  // The document is text, since jsonb refuses the escape \u0000, which users' text may hold.
  `CREATE TABLE pay_orders (
     order_id text COLLATE "C" PRIMARY KEY,
     revision integer NOT NULL,
     due_at bigint,
     updated_at bigint NOT NULL,
     has_failed_events boolean NOT NULL,
     document text NOT NULL
   ) WITH (toast_tuple_target = 8160);
   ALTER TABLE pay_orders ALTER document SET STORAGE MAIN;
   CREATE INDEX pay_orders_due ON pay_orders (due_at) WHERE due_at IS NOT NULL;
   CREATE INDEX pay_orders_failed ON pay_orders (updated_at) WHERE has_failed_events;

   CREATE TABLE pay_order_keys (
     key text COLLATE "C" PRIMARY KEY,
     order_id text COLLATE "C" NOT NULL
   );
   CREATE INDEX pay_order_keys_order ON pay_order_keys (order_id);

   CREATE TABLE pay_saved_methods (
     id text PRIMARY KEY,
     customer_id text NOT NULL,
     token_key text NOT NULL,
     created_at bigint NOT NULL,
     document text NOT NULL
   );
   CREATE INDEX pay_saved_methods_customer ON pay_saved_methods (customer_id);
   CREATE INDEX pay_saved_methods_token ON pay_saved_methods (token_key);`,

  `CREATE TABLE pay_notes (name text COLLATE "C" PRIMARY KEY, text text NOT NULL);

   ALTER TABLE pay_orders ADD claimed_at bigint;
   CREATE INDEX pay_orders_planned ON pay_orders (coalesce(claimed_at, updated_at))
     WHERE due_at IS NOT NULL;

   DO $$
   DECLARE
     is_new boolean := NOT EXISTS (SELECT FROM pay_schema);
     each_table regclass;
     given record;
   BEGIN
     FOREACH each_table IN ARRAY
       '{pay_schema, pay_orders, pay_order_keys, pay_saved_methods, pay_notes}'::regclass[]
     LOOP
       -- What others hold on a table made just now came from default privileges. On an older
       -- table it may be what the shop runs on.
       FOR given IN
         SELECT DISTINCT grantee FROM pg_class, aclexplode(relacl)
         WHERE oid = each_table AND grantee <> relowner AND (is_new OR relname = 'pay_notes')
       LOOP
         EXECUTE format('REVOKE ALL ON %s FROM %s', each_table,
           coalesce(nullif(given.grantee, 0)::regrole::text, 'PUBLIC'));
       END LOOP;
       -- A data API signs in as one role and switches to its visitor's, which then sees no row.
       EXECUTE format('ALTER TABLE %s ENABLE ROW LEVEL SECURITY', each_table);
       EXECUTE format('CREATE POLICY pay_signed_in ON %s USING (current_user = session_user)',
         each_table);
     END LOOP;

     -- Whoever may use the orders may use the notes.
     FOR given IN
       SELECT grantee, privilege_type
       FROM pg_class, aclexplode(coalesce(relacl, acldefault('r', relowner)))
       WHERE oid = 'pay_orders'::regclass AND privilege_type IN ('SELECT', 'INSERT', 'UPDATE')
     LOOP
       EXECUTE format('GRANT %s ON pay_notes TO %s', given.privilege_type,
         coalesce(nullif(given.grantee, 0)::regrole::text, 'PUBLIC'));
     END LOOP;
   END $$;`,

  `ALTER TABLE pay_orders ADD queue text COLLATE "C";
   ALTER TABLE pay_orders ADD queued_at bigint;
   CREATE INDEX pay_orders_queued ON pay_orders (queue, queued_at) WHERE queue IS NOT NULL;
   -- Events that waited for a process with a handler were put off, by up to a week.
   UPDATE pay_orders SET queue = 'events', queued_at = 0
     WHERE due_at IS NOT NULL AND document LIKE '%"kind":"deliver"%';

   CREATE TABLE pay_entries (
     list text COLLATE "C",
     at bigint,
     id text COLLATE "C",
     order_id text COLLATE "C" NOT NULL,
     text text,
     PRIMARY KEY (list, at, id)
   );

   -- Whoever may use the orders may use their entries, and no one else.
   DO $$
   DECLARE
     given record;
   BEGIN
     FOR given IN
       SELECT DISTINCT grantee FROM pg_class, aclexplode(relacl)
       WHERE oid = 'pay_entries'::regclass AND grantee <> relowner
     LOOP
       EXECUTE format('REVOKE ALL ON pay_entries FROM %s',
         coalesce(nullif(given.grantee, 0)::regrole::text, 'PUBLIC'));
     END LOOP;
     FOR given IN
       SELECT grantee, privilege_type
       FROM pg_class, aclexplode(coalesce(relacl, acldefault('r', relowner)))
       WHERE oid = 'pay_orders'::regclass
         AND privilege_type IN ('SELECT', 'INSERT', 'UPDATE', 'DELETE')
     LOOP
       -- A change to an order deletes some of its entries.
       EXECUTE format('GRANT %s ON pay_entries TO %s',
         replace(given.privilege_type, 'UPDATE', 'UPDATE, DELETE'),
         coalesce(nullif(given.grantee, 0)::regrole::text, 'PUBLIC'));
     END LOOP;

     IF (SELECT relrowsecurity FROM pg_class WHERE oid = 'pay_orders'::regclass) THEN
       ALTER TABLE pay_entries ENABLE ROW LEVEL SECURITY;
     END IF;
     CREATE POLICY pay_signed_in ON pay_entries USING (current_user = session_user);
     FOR given IN
       SELECT DISTINCT role FROM pg_policy, unnest(polroles) AS role
       WHERE polrelid = 'pay_orders'::regclass AND polpermissive AND polcmd = '*'
         AND pg_get_expr(polqual, polrelid) = 'true'
     LOOP
       EXECUTE format('CREATE POLICY %I ON pay_entries TO %s USING (true)', 'shop_' || given.role,
         coalesce(nullif(given.role, 0)::regrole::text, 'PUBLIC'));
     END LOOP;
   END $$;`,
];
