// <pay-checkout> on the real server, which asks the simulator for each QR.
import { midtrans } from 'pay-elements/providers/midtrans';
import { startSandbox } from 'pay-elements/sandbox';
import { createPayServer } from 'pay-elements/server';
import { ourScript } from '../support/bundles.mjs';
import { startDatabases, storeAt } from '../support/databases.mjs';
import { newSerials, saleOf } from '../support/orders.mjs';

const API = 'pay.example';
const WARM_UP_SALES = 100;

export const QR_PATH = ['pay-checkout', 'pay-qris', '[part="qr"] path'];

export function ourPage(attributes) {
  const escape = (text) => text.replaceAll('&', '&amp;').replaceAll('"', '&quot;');
  const list = Object.entries(attributes).map(([name, value]) => `${name}="${escape(value)}"`);
  return {
    head: '<script src="/pay-elements.js"></script>',
    body: `<pay-checkout ${list.join(' ')}></pay-checkout>`,
  };
}

export async function ourCheckout(shop) {
  const endpoint = `https://${API}/pay`;
  // Webhooks go nowhere: the endpoint's name exists only inside the browser.
  const sandbox = await startSandbox({ deliver: async () => new Response() });
  const pay = await createPayServer({
    publicUrl: endpoint,
    merchant: { name: 'Example Coffee' },
    providers: [midtrans(sandbox.midtrans)],
    store: storeAt(await (await startDatabases('sqlite')).create()),
    allowedOrigins: [shop],
  });
  const newSession = () =>
    pay.createSession({ ...saleOf(`INV-${newSerials(1)[0]}`), methods: ['qris'] });

  async function plain() {
    return ourPage({ endpoint, token: (await newSession()).token });
  }
  async function inlined() {
    const { id, token } = await newSession();
    const view = await pay.startAttempt(id, { method: 'qris' });
    return ourPage({ endpoint, token, view: JSON.stringify(view) });
  }

  async function embedded() {
    return { body: await pay.embed((await newSession()).id) };
  }

  for (let sale = 0; sale < WARM_UP_SALES; sale++) await embedded();
  return {
    /** A QRIS like those that ours will show, for the peers to draw. */
    payload: sandbox.payments()[0].code,
    files: { 'pay-elements.js': ourScript() },
    hosts: [API],
    serve: pay.node,
    embedded,
    /** `lead` is the target: how many times sooner than the faster peer. */
    setUps: [
      { name: 'pay-elements, embedded', path: QR_PATH, page: embedded },
      { name: 'pay-elements, link', path: QR_PATH, address: async () => (await newSession()).url },
      { name: 'pay-elements, token only', path: QR_PATH, page: plain, lead: 1.5 },
      { name: 'pay-elements, view in the page', path: QR_PATH, page: inlined, lead: 2 },
    ],
    stop: () => Promise.all([pay.close(), sandbox.close()]),
  };
}
