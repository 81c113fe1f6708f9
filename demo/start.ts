import { startDemo } from './app.js';
import { readSettings } from './settings.js';

try {
  const settings = readSettings(process.env);
  const demo = await startDemo(settings);
  const { midtrans, publicUrl } = settings;

  console.log(`\n  The demo shop is open at ${demo.url}\n`);
  if (!midtrans) console.log('  Every provider is a local simulator, so no money moves.');
  else if (midtrans.environment === 'sandbox') console.log('  Payments go to Midtrans’s sandbox.');
  else console.log('  Payments go to Midtrans in production: real money moves.');
  if (midtrans && !publicUrl) {
    console.log('  Without PAY_PUBLIC_URL no webhook arrives, so a payment takes longer to show.');
  }
  if (midtrans) console.log(`  The staff’s page, which can refund, is at ${demo.staffUrl}`);
  console.log('  Press Ctrl+C to stop.\n');

  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void demo.close());
} catch (error) {
  console.error(`The demo did not start. ${(error as Error).message}`);
  process.exit(1);
}
