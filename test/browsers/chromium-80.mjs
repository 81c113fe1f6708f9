import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import { chromiumLaunchOptions } from '../../scripts/chromium.mjs';
import { installTool } from '../../scripts/tools.mjs';
import { puppeteerDriver } from './driver.mjs';

/** The age of many tills' WebViews. An npm package holds a build of it. */
export async function startChromium80() {
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new Error('This build of Chromium 80 runs only on Linux x64.');
  }
  const tool = installTool('chromium-80', ['chrome-aws-lambda@2.1.1', 'puppeteer-core@2.1.1']);
  const executablePath = join(tool.folder, 'chromium');
  if (!existsSync(executablePath)) {
    const packed = readFileSync(tool.resolve('chrome-aws-lambda/bin/chromium.br'));
    writeFileSync(`${executablePath}.part`, brotliDecompressSync(packed), { mode: 0o755 });
    renameSync(`${executablePath}.part`, executablePath);
  }
  const { args: loopbackOnly } = await chromiumLaunchOptions();
  const { default: puppeteer } = await tool.load('puppeteer-core');
  const args = [...loopbackOnly, '--no-sandbox', '--no-zygote', '--disable-gpu'];
  return puppeteerDriver(await puppeteer.launch({ executablePath, args }));
}
