import { cpus } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';

const LOOK_MS = 200;
const QUIET_SHARE = 0.15;
const PATIENCE_MS = 5000;

/** The time that all cores together have worked since the machine started. */
export const busyMs = () =>
  cpus().reduce((sum, { times }) => sum + times.user + times.nice + times.sys + times.irq, 0);

/** Resolves once the cores are nearly idle, or after five seconds. */
export async function untilQuiet() {
  for (let waited = 0; waited < PATIENCE_MS; waited += LOOK_MS) {
    const before = busyMs();
    await sleep(LOOK_MS);
    if (busyMs() - before <= QUIET_SHARE * LOOK_MS * cpus().length) return;
  }
}
