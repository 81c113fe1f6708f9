import { spawn } from 'node:child_process';
import { freePort } from '../support/postgres.mjs';
import { findProgram, until, WINDOW } from './driver.mjs';

/** WebKitGTK's own browser, over plain WebDriver. It makes no request unasked. */
export async function startWebKit() {
  const webDriver = findProgram(['WebKitWebDriver'], 'webkit2gtk-driver');
  const xvfbRun = findProgram(['xvfb-run'], 'xvfb xauth');
  const port = await freePort();
  const screen = '--server-args=-screen 0 1280x1100x24';
  // In a process group of its own, so that the X server and the browser end with it.
  const child = spawn(xvfbRun, ['-a', screen, webDriver, '--host=127.0.0.1', `--port=${port}`], {
    detached: true,
    stdio: 'ignore',
  });
  function stop() {
    process.off('exit', stop);
    if (child.exitCode === null) process.kill(-child.pid);
  }
  process.once('exit', stop);

  async function call(method, path, body) {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, {
      method,
      body: body && JSON.stringify(body),
      signal: AbortSignal.timeout(120_000),
    });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKitWebDriver: ${value.error}. ${value.message}`);
    return value;
  }

  await until('WebKitWebDriver', () => call('GET', '/status').catch(() => undefined));
  const session = `/session/${(await call('POST', '/session', { capabilities: {} })).sessionId}`;
  // The window's height includes a toolbar.
  await call('POST', `${session}/window/rect`, { ...WINDOW, height: WINDOW.height + 50 });

  return {
    goto: (url) => call('POST', `${session}/url`, { url }),
    evaluate: (expression) =>
      call('POST', `${session}/execute/sync`, { script: `return ${expression}`, args: [] }),
    click(x, y) {
      const actions = [
        { type: 'pointerMove', x, y },
        { type: 'pointerDown', button: 0 },
        { type: 'pointerUp', button: 0 },
      ];
      return call('POST', `${session}/actions`, {
        actions: [{ type: 'pointer', id: 'mouse', actions }],
      });
    },
    screenshot: async () => Buffer.from(await call('GET', `${session}/screenshot`), 'base64'),
    close: () => call('DELETE', session).finally(stop),
  };
}
