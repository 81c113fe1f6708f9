// Each server under test has a process of its own, and the load comes from this one.
import { fork } from 'node:child_process';
import { once } from 'node:events';

/** Starts `servers/<name>.mjs`. Ask it one thing at a time. */
export async function startServer(name, options, { profile } = {}) {
  const profiling = profile ? ['--cpu-prof', `--cpu-prof-dir=${profile}`] : [];
  const child = fork(new URL(`../servers/${name}.mjs`, import.meta.url), {
    execArgv: ['--expose-gc', ...profiling],
  });
  const exited = once(child, 'exit');
  const died = exited.then(() => Promise.reject(new Error(`The ${name} server ended early.`)));
  died.catch(() => undefined);

  async function ask(command, argument) {
    child.send({ command, argument });
    const [{ result }] = await Promise.race([once(child, 'message'), died]);
    return result;
  }
  async function stop() {
    child.disconnect();
    await exited;
  }
  return { port: await ask('start', options), ask, stop };
}

/** The server's side of `startServer`. A command that throws ends the process. */
export function obey(commands) {
  const all = {
    memory() {
      // The second pass takes what the first one's finalizers let go of.
      globalThis.gc();
      globalThis.gc();
      const { rss, heapUsed, external } = process.memoryUsage();
      return { resident: rss, heap: heapUsed + external };
    },
    ...commands,
  };
  process.on('message', async ({ command, argument }) => {
    process.send({ result: await all[command](argument) });
  });
  process.on('disconnect', () => process.exit());
}

export async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}
