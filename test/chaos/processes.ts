import { fork, type ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { root } from '../../scripts/tools.mjs';
import type { MidtransOptions } from '../../src/providers/midtrans/index.js';
import { freePort } from '../support/postgres.mjs';

export interface InstanceSettings {
  /** A PostgreSQL URL or the path of a SQLite file. */
  database: string;
  midtrans: MidtransOptions;
  /** Where `onEvent` posts each event. */
  eventsUrl?: string;
  providerTimeoutMs?: number;
}

/** A server in a child process, which keeps its port from one start to the next. */
export class Instance {
  /** How often it ended without being killed. */
  crashes = 0;
  private child?: ChildProcess;
  private readonly script = join(root, '.cache', 'instances', `${randomUUID()}.mjs`);

  private constructor(
    private readonly settings: InstanceSettings,
    private readonly port: number,
  ) {
    // Bundled once, so that a restart takes little time and always runs the same code.
    buildSync({
      entryPoints: [join(root, 'test', 'chaos', 'instance.ts')],
      outfile: this.script,
      bundle: true,
      format: 'esm',
      platform: 'node',
      external: ['libsql', 'pg'],
    });
  }

  static async prepare(settings: InstanceSettings) {
    return new Instance(settings, await freePort());
  }

  get url() {
    return `http://127.0.0.1:${this.port}`;
  }

  async start() {
    const env = { ...process.env, INSTANCE: JSON.stringify({ ...this.settings, port: this.port }) };
    const child = (this.child = fork(this.script, { env, execArgv: [] }));
    await new Promise((resolve, reject) => {
      child.once('message', resolve);
      child.once('exit', (code) => {
        if (this.child !== child) return;
        this.child = undefined;
        this.crashes += 1;
        reject(new Error(`An instance ended by itself with the code ${code}.`));
      });
    });
  }

  async kill() {
    const { child } = this;
    this.child = undefined;
    if (child?.kill('SIGKILL')) await once(child, 'exit');
  }

  async remove() {
    await this.kill();
    rmSync(this.script, { force: true });
  }

  /** Calls a method of the server. A refusal comes back as `{ error, status }`. */
  merchant(method: string, ...given: unknown[]): Promise<any> {
    return this.post(`/merchant/${method}`, given);
  }

  pick(token: string, method: string): Promise<any> {
    const headers = { authorization: `Bearer ${token}` };
    return this.post('/pay/session/attempts', { method }, headers);
  }

  /** Takes a webhook that was addressed to any instance, as behind a load balancer. */
  async deliver(webhook: Request) {
    const { headers, signal, url } = webhook;
    const body = await webhook.text();
    return fetch(this.url + new URL(url).pathname, { method: 'POST', headers, body, signal });
  }

  private async post(path: string, value: unknown, headers = {}) {
    const request = { method: 'POST', headers, body: JSON.stringify(value) };
    const response = await fetch(this.url + path, {
      ...request,
      signal: AbortSignal.timeout(45_000),
    });
    const reply = await response.json();
    return response.ok ? reply : { ...reply, status: response.status };
  }
}
