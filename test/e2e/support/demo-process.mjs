import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createRequire } from 'node:module';
import { root } from '../../../scripts/tools.mjs';

const tsx = pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href;

/** Runs the demo as `npm start` does, but never with the developer's own keys. */
export async function startDemo(env = {}, cwd = root) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(MIDTRANS_|PAY_|HOST$)/.test(name),
  );
  const child = spawn(process.execPath, ['--import', tsx, join(root, 'demo', 'start.ts')], {
    cwd,
    env: { ...Object.fromEntries(inherited), PORT: '0', TILL_FILE: ':memory:', ...env },
  });
  const closed = once(child, 'close');
  let output = '';
  const url = await new Promise((resolve, reject) => {
    function read(chunk) {
      output += chunk;
      if (output.includes('Ctrl+C')) resolve(/http:\S+/.exec(output)[0]);
    }
    child.stdout.setEncoding('utf8').on('data', read);
    child.stderr.setEncoding('utf8').on('data', read);
    closed.then(([code]) => reject(new Error(`Exit code ${code}: ${output}`)), reject);
  });
  return {
    url,
    output: () => output,
    /** Resolves to the exit code. */
    async stop() {
      child.kill('SIGTERM');
      return (await closed)[0];
    },
  };
}
