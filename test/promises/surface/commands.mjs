import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { filesIn, textOf } from './sources.mjs';

const NO_SUCH_FLAG = '--no-such-flag';
const NO_SUCH_VARIABLE = 'PAY_ZZZZZZZZZZZZ';

export const commandIn = (root) =>
  join(root, JSON.parse(textOf(root, 'package.json')).bin['pay-elements']);

/** Gives all that the command prints, run in an empty folder with no inherited setting. */
export function runCommand(root, args, env = {}) {
  const cwd = mkdtempSync(join(tmpdir(), 'pay-command-'));
  return new Promise((resolve) => {
    execFile(process.execPath, [commandIn(root), ...args], { cwd, env }, (_, stdout, stderr) => {
      rmSync(cwd, { recursive: true, force: true });
      resolve(stdout + stderr);
    }).stdin.end();
  });
}

export async function commandFacts(root) {
  const facts = [];
  const version = JSON.parse(textOf(root, 'package.json')).version;
  for (const flag of ['-v', '--version']) {
    if ((await runCommand(root, [flag])).includes(version)) facts.push(`command ${flag}`);
  }
  for (const [, name] of (await runCommand(root, ['-h'])).matchAll(/^ {2}([a-z]+) {2}/gm)) {
    const help = await runCommand(root, [name, '--help']);
    const flags = [...help.matchAll(/^(?: {2}| +pay-elements .* )(--[a-z-]+)( <)?/gm)];
    const args = flags.flatMap(([, flag, takesValue]) => (takesValue ? [flag, '1'] : [flag]));
    // The first mistake is the one told, so a complaint of the last flag clears those before it.
    const answer = await runCommand(root, [name, ...args, NO_SUCH_FLAG]);
    if (!answer.includes(NO_SUCH_FLAG)) continue;
    facts.push(
      `command ${name}`,
      ...flags.map(([, flag, value]) => `command ${name} ${flag}${value ? ' <value>' : ''}`),
    );
  }
  return facts;
}

/** Every variable of the release, from its own tables. */
export async function variablesIn(release) {
  const table = join(release, 'dist', filesIn(join(release, 'dist'), 'provider-table.js')[0]);
  const folder = dirname(table);
  const { PROVIDERS, prefixOf } = await import(pathToFileURL(table));
  const code = filesIn(folder, '.js').map((name) => textOf(folder, name));
  return [
    ...new Set(code.join().match(/(?<=["'])(PAY_[A-Z_]+|DATABASE_URL)(?=["'])/g)),
    ...Object.entries(PROVIDERS).flatMap(([id, { settings }]) =>
      Object.keys(settings).map((name) => prefixOf(id) + name),
    ),
  ];
}

/** `check` names each variable that is set and that nothing read. */
export async function variableFacts(root, names) {
  const env = Object.fromEntries([...names, NO_SUCH_VARIABLE].map((name) => [name, 'true']));
  env.PAY_PROVIDERS = 'midtrans,xendit,singapay,monxa,wayl,sxpay,paylater,stripe,static-qris';
  const answer = await runCommand(root, ['check'], { ...env, HOST: 'a b', PORT: 'none' });
  const isUnknown = (name) => answer.includes(` ${name} is not a setting`);
  if (!isUnknown(NO_SUCH_VARIABLE)) throw new Error(`check missed a stray variable:\n${answer}`);
  return [
    ...names.filter((name) => !isUnknown(name)),
    ...['HOST', 'PORT'].filter((name) => answer.includes(` ${name} must`)),
  ].map((name) => `variable ${name}`);
}
