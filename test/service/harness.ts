import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { Webhook } from 'standardwebhooks';
import { vi } from 'vitest';
import { cleanups } from '../support/cleanups.js';

export const API_KEY = 'test-key-0123456789abcdef';
export const EVENTS_SECRET = `whsec_${Buffer.alloc(32, 'events').toString('base64')}`;

export const inProject = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
// The command as last built, which is what users run. `npm test` builds it first.
const BUILT = [process.execPath, inProject('dist/cli/main.js')];

/** An empty folder, with these files in it. */
export function folder(files: Record<string, string | Buffer> = {}) {
  const path = mkdtempSync(join(tmpdir(), 'pay-cli-'));
  cleanups.push(() => rmSync(path, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(path, name), content);
  return path;
}

export const envText = (variables: object) =>
  Object.entries(variables)
    .map(([name, value]) => `${name}=${value}\n`)
    .join('');

interface Launch {
  cwd?: string;
  env?: Record<string, string>;
  input?: string | Buffer;
  /** A file to write to instead of a pipe. */
  stdout?: number;
  /** The program, when it is not the built command. */
  command?: string[];
}

/** Starts a process that inherits no setting, and stops it after the file's tests. */
export function launch(args: string[], options: Launch = {}) {
  const { cwd = folder(), env, input, command: [program, ...first] = BUILT } = options;
  const child = spawn(program, [...first, ...args], {
    cwd,
    stdio: ['pipe', options.stdout ?? 'pipe', 'pipe'],
    env: { PATH: process.env.PATH, ...env },
  });
  const output = { stdout: '', stderr: '' };
  child.stdout?.setEncoding('utf8').on('data', (chunk) => (output.stdout += chunk));
  child.stderr!.setEncoding('utf8').on('data', (chunk) => (output.stderr += chunk));
  child.stdin!.end(input);
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }));
  cleanups.push(() => child.kill('SIGKILL') && ended);
  return { child, cwd, output, ended };
}

export const run = (args: string[], options?: Launch) => launch(args, options).ended;

export async function serve(args: string[] = [], options: Launch = {}) {
  const env = { PORT: '0', PAY_API_KEYS: API_KEY, ...options.env };
  const { child, cwd, output, ended } = launch(['serve', ...args], { ...options, env });
  const logs = () => (output.stdout.match(/^\{.*\n/gm) ?? []).map((line) => JSON.parse(line));
  const listening = () => logs().find(({ msg }) => msg === 'listening');
  await vi.waitUntil(() => listening() || child.exitCode !== null, { timeout: 50_000 });
  if (!listening()) throw new Error((await ended).stderr);
  const { url } = listening();

  /** Calls the service with the key. With a body it is a POST. */
  async function api(path: string, body?: unknown, init: RequestInit = {}) {
    const response = await fetch(url + path, {
      method: body === undefined ? 'GET' : 'POST',
      body: typeof body === 'string' ? body : JSON.stringify(body),
      ...init,
      headers: { 'x-api-key': API_KEY, ...init.headers },
    });
    return { status: response.status, headers: response.headers, body: await response.json() };
  }

  let orders = 0;
  async function checkout(fields: object = {}) {
    const order = { order_id: `ORDER-${++orders}`, amount: 150000, currency: 'IDR', ...fields };
    const { status, body } = await api('/v1/checkout', order);
    if (status !== 200) throw new Error(body.error.message);
    return body;
  }

  /** Picks a method as the buyer's browser would, and gives the view with the attempt's reference. */
  async function pick({ id, token }, method: string, details?: object) {
    const headers = { authorization: `Bearer ${token}` };
    const { body: view } = await api('/session/attempts', { method, details }, { headers });
    if (view.error) throw new Error(`${method}: ${view.error.message}`);
    return { view, reference: (await api(`/v1/tx/${id}`)).body.attempt.reference };
  }

  const statusOf = async ({ id }) => (await api(`/v1/tx/${id}`)).body.status;
  const stop = () => (child.kill('SIGTERM'), ended);
  return { url, child, cwd, output, logs, api, checkout, pick, statusOf, stop };
}

export type Service = Awaited<ReturnType<typeof serve>>;

/** A shop's endpoint for events. It keeps those that verify and that it answers with a 2xx. */
export async function openInbox() {
  const inbox = {
    env: { PAY_EVENTS_URL: '', PAY_EVENTS_SECRET: EVENTS_SECRET },
    status: 204 as number | Promise<number>,
    headers: {} as Record<string, string>,
    deliveries: [] as { path: string; headers: any; body: string }[],
    events: [] as any[],
    about: ({ id }) => inbox.events.filter(({ session }) => session.id === id),
  };
  const server = createServer(async (request, response) => {
    const { url: path = '', headers } = request;
    const body = await text(request);
    inbox.deliveries.push({ path, headers, body });
    const status = await inbox.status;
    if (status < 300) inbox.events.push(new Webhook(EVENTS_SECRET).verify(body, headers as any));
    response.writeHead(status, { location: '/login', ...inbox.headers }).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  cleanups.push(() => server.close().closeAllConnections());
  inbox.env.PAY_EVENTS_URL = `http://127.0.0.1:${(server.address() as any).port}/events`;
  return inbox;
}

/** The variables that point the service's Midtrans at a simulator. */
export const midtransEnv = ({ midtrans }) => ({
  MIDTRANS_SERVER_KEY: midtrans.serverKey,
  MIDTRANS_ENVIRONMENT: 'sandbox',
  MIDTRANS_BASE_URL: midtrans.baseUrl,
});
