import { installTool } from '../../scripts/tools.mjs';
import { findProgram, puppeteerDriver } from './driver.mjs';

// Puppeteer's profile turns off updates and telemetry. With these, no name resolves at all.
const NO_BACKGROUND_TRAFFIC = {
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'network.proxy.type': 0,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'dom.push.connection.enabled': false,
  'app.normandy.enabled': false,
  'browser.region.network.url': '',
  'media.gmp-manager.updateEnabled': false,
};

export async function startFirefox() {
  const executablePath = findProgram(['firefox-esr', 'firefox'], 'firefox-esr');
  const tool = installTool('firefox', ['puppeteer-core@24.43.1']);
  const { launch } = await tool.load('puppeteer-core');
  return puppeteerDriver(
    await launch({
      browser: 'firefox',
      executablePath,
      extraPrefsFirefox: NO_BACKGROUND_TRAFFIC,
      timeout: 120_000,
    }),
  );
}
