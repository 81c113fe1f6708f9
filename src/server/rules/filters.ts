import type { SessionFilter } from '../book-types.js';
import { ALL_SESSIONS, listsOf, OPEN_CASES, UNKEPT_LIST } from './entries.js';
import type { SessionRecord } from './model.js';
import { amountTerm, searchFor } from './search-terms.js';

/** What a filter asks of a session, and where such sessions are listed. */
export interface Selection {
  /** Each session that it takes is in one of these. They are the shortest that will do. */
  lists: string[];
  /** Those lists are short, whatever the size of the shop. */
  isNarrow: boolean;
  takes(orderId: string, session: SessionRecord): boolean;
}

export function selectionOf(filter: SessionFilter): Selection {
  const { q, amount, status, method, provider, display, hasCases } = filter;
  const search = q === undefined ? undefined : searchFor(q);
  const isUsual = status === 'paid' || status === 'expired';
  // The one that is likely to be shortest comes first.
  const required = [
    hasCases && OPEN_CASES,
    status && !isUsual && `status:${status}`,
    amount !== undefined && amountTerm(amount),
    display && `display:${display}`,
    method && `method:${method}`,
    status && `status:${status}`,
    provider && `provider:${provider}`,
    ALL_SESSIONS,
  ].filter((list) => typeof list === 'string');
  return {
    lists: search && !hasCases ? search.terms : [required.find((list) => list !== UNKEPT_LIST)!],
    isNarrow: !!hasCases || (!!search && !search.terms.some((term) => term.startsWith('amount:'))),
    takes(orderId, session) {
      const lists = listsOf(orderId, session);
      if (hasCases === false && lists.includes(OPEN_CASES)) return false;
      return (
        required.every((list) => lists.includes(list)) && (search?.finds(session, lists) ?? true)
      );
    },
  };
}
