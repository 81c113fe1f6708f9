import type { Store } from '../../../contract/store.js';
import type { Gateway } from '../gateway.js';
import type { Snapshot } from '../order-writer.js';
import type { Settings } from '../../options.js';
import type { Task } from '../../rules/model.js';
import type { Rule } from '../../rules/revise.js';
import type { Next } from '../../rules/tasks.js';

/** A leased task, with the order as it stood when the lease was taken. */
export interface Job extends Snapshot {
  task: Task;
  settings: Settings;
  gateway: Pick<Gateway, 'provider' | 'about'>;
  store: Pick<Store, 'loadByKey'>;
  /** Stores something before the job goes on. */
  commit<Result>(rule: Rule<Result>): Promise<Result>;
  /** Set by the handler, for a caller that waits on this job. */
  error?: unknown;
  /** How long its last failed call was told to wait. */
  pauseMs?: number;
}

/** Does a task's I/O, and gives the rule that records how it went. */
export type Handler = (job: Job) => Promise<Rule<Next>>;
