/** Steps from each name in the index to the next, so that it never reads a whole queue. */
export const dueQueuesSql = (now: string): string => `
  WITH RECURSIVE queues (name) AS (
    SELECT min(queue) FROM pay_orders WHERE queue IS NOT NULL
    UNION ALL
    SELECT (SELECT min(queue) FROM pay_orders WHERE queue > name) FROM queues WHERE name IS NOT NULL
  ) SELECT name FROM queues
  WHERE (SELECT min(queued_at) FROM pay_orders WHERE queue = name) <= ${now}`;

export const countDueSql = (now: string): string => `
  SELECT CAST(count(*) AS integer) AS due FROM (
    SELECT order_id FROM pay_orders WHERE due_at <= ${now}
    UNION SELECT order_id FROM pay_orders WHERE queue IS NOT NULL AND queued_at <= ${now}
  ) AS orders`;
