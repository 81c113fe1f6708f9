import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

const SETTINGS = `
PORT=0
PAY_PUBLIC_URL=https://pay.shop.example
PAY_EVENTS_URL=off
MIDTRANS_SERVER_KEY=SB-Mid-server-made-up
MIDTRANS_ENVIRONMENT=sandbox
MIDTRANS_BASE_URL=http://127.0.0.1:9
`;

/** Checks the unit of the package in `project`, which stands in for the unit's two folders. */
export async function checkUnit(project, version) {
  const state = join(project, 'state');
  const unit = readFileSync(
    join(project, 'node_modules/pay-elements/examples/systemd/pay-elements.service'),
    'utf8',
  )
    .replaceAll('/opt/pay-elements', project)
    .replaceAll('/var/lib/pay-elements', state);
  const file = join(project, 'pay-elements.service');
  writeFileSync(file, unit);
  // A key that systemd does not know is only printed, and leaves the exit status at 0.
  const verdict = spawnSync('systemd-analyze', ['verify', file], { encoding: 'utf8' });
  assert.equal(verdict.error, undefined, 'This check needs systemd-analyze. Install systemd.');
  const complaints = verdict.stderr.split('\n').filter((line) => line.includes('pay-elements'));
  assert.deepEqual([verdict.status, complaints], [0, []]);

  const setting = (name) => new RegExp(`^${name}=(.*)$`, 'm').exec(unit)[1];
  const [command, ...args] = setting('ExecStart').split(' ');
  const cwd = setting('WorkingDirectory');
  mkdirSync(cwd);
  writeFileSync(join(cwd, '.env'), `PAY_API_KEYS=${crypto.randomUUID()}${SETTINGS}`);
  assert.equal(String(execFileSync(command, ['--version'])), `${version}\n`);

  const env = { PATH: process.env.PATH };
  const service = spawn(command, args, { cwd, env, stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(service, 'exit');
  try {
    let started;
    for await (const line of createInterface(service.stdout)) {
      started = JSON.parse(line);
      if (started.msg === 'listening') break;
    }
    assert.equal(started?.version, version, 'The start-up log does not give the version.');
    const health = await fetch(`${started.url}/health`);
    assert.deepEqual(await health.json(), { status: 'ok', version });
    assert.ok(existsSync(join(cwd, 'pay-elements.db')), 'The database is not in that folder.');
  } finally {
    service.kill('SIGTERM');
  }
  assert.deepEqual(await exited, [0, null]);
}
