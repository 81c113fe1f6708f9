import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { installTool } from './tools.mjs';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const USUAL_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
  'C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe',
];

// No name but loopback resolves, so a test cannot reach an outside host by accident.
const args = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-quic',
  '--disable-sync',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
];

function systemChromium() {
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)));
  return process.env.CHROME_PATH ?? [...onPath, ...USUAL_PLACES].find((path) => existsSync(path));
}

async function packagedChromium() {
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new Error('No Chromium was found. Install Chrome or Chromium, or set CHROME_PATH.');
  }
  const tool = installTool('chromium', ['@sparticuz/chromium@147.0.0']);
  // The package unpacks the libraries that a bare machine lacks only when it sees this variable.
  process.env.AWS_EXECUTION_ENV ??= 'AWS_Lambda_nodejs20.x';
  const { default: loaded } = await tool.load('@sparticuz/chromium');
  return (loaded.default ?? loaded).executablePath();
}

/** Playwright's launch options: for the system's Chromium, else one from an npm package. */
export async function chromiumLaunchOptions() {
  return { executablePath: systemChromium() ?? (await packagedChromium()), args };
}
