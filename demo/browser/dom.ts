export function byId<Kind extends HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

/** Rejects with words that the page can show. */
export async function post<Reply>(url: string, body: object = {}): Promise<Reply> {
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  }).catch(() => Promise.reject(new Error('The demo does not answer. Is it still running?')));
  const reply = (await response.json()) as Reply & { message?: string };
  if (!response.ok) throw new Error(reply.message);
  return reply;
}
