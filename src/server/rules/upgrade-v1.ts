import type { AttemptStatus } from '../../protocol/view.js';
import type { PayEvent } from '../types.js';
import type { AttemptState, Ending } from './attempt-states.js';
import { enqueue, nextEvent } from './events.js';
import type { AttemptRecord, Cue, EventRecord, Milestone, SessionRecord, Task } from './model.js';
import { dueTime } from './tasks.js';
import type { OrderV2 } from './upgrade-v2.js';

// Format 1, where it differs from format 2. It has no `format` field.

interface AttemptV1 extends Omit<AttemptRecord, 'state' | 'ending' | 'history' | 'cues'> {
  status: AttemptStatus;
  stage?: 'widget';
  inDoubt?: boolean;
  held?: boolean;
  takenBack?: boolean;
  viewed?: boolean;
  refused?: boolean;
  stopped?: boolean;
  cues: (Pick<Cue, 'serial' | 'hint'> & { retries: number })[];
}

interface SessionV1 extends Omit<SessionRecord, 'attempts'> {
  attempts: AttemptV1[];
  events: (Omit<EventRecord, 'sessionId'> & { payload?: PayEvent })[];
}

export interface OrderV1 {
  format?: undefined;
  orderId: string;
  sessions: SessionV1[];
  tasks: Task[];
}

function stateOf(old: AttemptV1): { state: AttemptState; ending?: Ending } {
  const { status, stage, inDoubt } = old;
  switch (status) {
    case 'creating':
      return { state: stage ? 'preparing' : old.offer.debits ? 'charging' : 'opening' };
    case 'pending':
      return { state: stage ? 'widget' : 'payable' };
    case 'authorized':
      return { state: 'held' };
    case 'failed':
    case 'expired':
    case 'canceled': {
      const left = inDoubt ? 'doubted' : old.stopped ? 'stopped' : 'stopping';
      return { state: old.refused ? 'refused' : stage ? 'dropped' : left, ending: status };
    }
    default:
      return { state: status };
  }
}

function upgradeAttempt(old: AttemptV1, session: SessionV1): AttemptRecord {
  const { status, stage, inDoubt, held, takenBack, viewed, refused, stopped, ...kept } = old;
  const happened: (Milestone | false | undefined)[] = [
    viewed && 'viewed',
    held && 'held',
    takenBack && 'reversed',
  ];
  const heard = session.webhooks.findLast(({ reference }) => reference === old.reference);
  return {
    ...kept,
    ...stateOf(old),
    history: happened.filter((each) => typeof each === 'string'),
    cues: old.cues.map(({ serial, hint, retries }) => ({
      serial,
      hint,
      at: heard?.at ?? old.createdAt,
      tries: 0,
      claim: retries > 0 ? { status: 'paid' } : undefined,
    })),
  };
}

/** Each session had an outbox and a task to deliver it. */
function mergeOutboxes(old: OrderV1, order: OrderV2): void {
  const events = old.sessions
    .flatMap(({ id, events }) => events.map((event) => ({ ...event, sessionId: id })))
    .sort((a, b) => a.at - b.at);
  for (const { payload, ...record } of events) {
    if (payload) {
      const { id, createdAt, session, ...details } = payload;
      enqueue(order, record, details, session);
    } else order.events.push(record);
  }
  const [first] = old.tasks
    .filter(({ kind }) => kind === 'deliver')
    .sort((a, b) => dueTime(a) - dueTime(b));
  if (!first) return;
  // A process with no handler put off events that had never been tried.
  const next = nextEvent(order);
  const dueAt = next?.failures === 0 && !first.lease ? next.at : first.dueAt;
  order.tasks.push({ ...first, target: order.orderId, dueAt });
}

export function fromFormat1(old: OrderV1): OrderV2 {
  const order: OrderV2 = {
    format: 2,
    orderId: old.orderId,
    at: 0,
    sessions: old.sessions.map((session) => {
      const { events, attempts, ...kept } = session;
      return { ...kept, attempts: attempts.map((attempt) => upgradeAttempt(attempt, session)) };
    }),
    tasks: old.tasks.filter(({ kind }) => kind !== 'deliver'),
    events: [],
  };
  mergeOutboxes(old, order);
  return order;
}
