// One order goes through the real server and the simulator, and is then copied under other ids.
// That fills a store with true documents far sooner than making each would.
import { createHash, createHmac } from 'node:crypto';
import { startSandbox } from 'pay-elements/sandbox';
import { changesFrom, listingsOf } from '../../../dist/server/rules/entries.js';
import { loadBuild } from './builds.mjs';
import { fullSizeEvent } from './stripe-event.mjs';

export const MINUTE = 60_000;
const SERIAL = '987654321';
const SAVED_AT_ONCE = 1024;

export const saleOf = (orderId) => ({
  orderId,
  amount: 150000,
  currency: 'IDR',
  description: 'Coffee and filters',
  items: [
    { id: 'gayo-250', name: 'Gayo beans, 250 g', price: 110000, quantity: 1 },
    { id: 'filter-02', name: 'Paper filters', price: 20000, quantity: 2 },
  ],
  customer: { name: 'Test Buyer', email: 'buyer@example.com', phone: '+6281200000000' },
  returnUrl: `https://shop.example/orders/${orderId}`,
  metadata: { cart: orderId, channel: 'web' },
});

export const providersFor = (keys, { midtrans, stripe }) => [
  midtrans(keys.midtrans),
  ...(keys.stripe ? [stripe(keys.stripe)] : []),
];

const SIGNERS = {
  stripe(body, { webhookSecret }) {
    const now = Math.floor(Date.now() / 1000);
    const proof = createHmac('sha256', webhookSecret).update(`${now}.${body}`).digest('hex');
    return { body, headers: { 'stripe-signature': `t=${now},v1=${proof}` } };
  },
  midtrans(body, { serverKey }) {
    const fields = JSON.parse(body);
    const signed = fields.order_id + fields.status_code + fields.gross_amount + serverKey;
    fields.signature_key = createHash('sha512').update(signed).digest('hex');
    return { body: JSON.stringify(fields), headers: {} };
  },
};

/** Gives a function that writes `text` with the ids of the nth copy. */
function copier(text, ids) {
  const parts = text.split(new RegExp(`(${ids.join('|')})`));
  const slots = parts.map((part) => ids.indexOf(part));
  return (copyIds) => parts.map((part, at) => copyIds[slots[at]] ?? part).join('');
}

/** Takes an order up to `stage` (`open`, `pending` or `paid`), and keeps what was stored. */
async function record({ provider, method, stage, at }, build) {
  const { createPayServer, sqlite } = build;
  const clock = () => at;
  const sandbox = await startSandbox({ clock, deliver: (request) => pay.fetch(request) });
  const store = sqlite(':memory:');
  const writes = [];
  const save = store.save.bind(store);
  store.save = async (write) => (await save(write)) && writes.push(write) > 0;
  const publicUrl = 'https://shop.example/pay';
  const providers = providersFor(sandbox, build);
  const pay = await createPayServer({
    publicUrl,
    providers,
    store,
    clock,
    jobs: 'inline',
    onEvent() {},
  });
  sandbox.connect(publicUrl);

  const { id, token } = await pay.createSession(saleOf(`INV-${SERIAL}`));
  const ids = [id.slice(3), token.slice(-43)];
  let webhook;
  if (stage !== 'open') {
    await pay.startAttempt(id, { method: provider === 'stripe' ? 'stripe' : method });
    const [payment] = sandbox.payments();
    await sandbox.pay(payment.id, { webhook: stage === 'paid' ? 'send' : 'drop' });
    webhook = sandbox.webhooks().at(-1).body;
    const names = [payment.reference, payment.id, payment.extra.intentId].filter(Boolean);
    ids.push(...names.map((name) => name.slice(-20)));
  }
  await pay.close();
  await sandbox.close();
  const keys = { midtrans: { ...sandbox.midtrans }, stripe: sandbox.stripe };
  return { writes, token, ids, webhook, keys };
}

/**
 * Copies of an order made at the time `at`. By default that lies ahead, so that no routine check
 * falls due while they are measured. Copies are told apart by a number, by which `vary` may edit each.
 */
export async function orderCopies(options) {
  const { provider = 'midtrans', method = 'qris', stage, release, vary } = options;
  const { at = Date.now() + 10 * MINUTE } = options;
  const build = await loadBuild(release);
  const {
    writes,
    token,
    ids,
    webhook = '',
    keys,
  } = await record({ provider, method, stage, at }, build);
  // Written now, or the server would take the clock for having gone back.
  const updatedAt = Math.min(at, Date.now());
  const document = JSON.stringify({ ...JSON.parse(writes.at(-1).document), at: updatedAt });
  const last = { ...writes.at(-1), updatedAt, document };
  const newKeys = writes.flatMap((write) => write.newKeys);
  const body = provider === 'stripe' ? fullSizeEvent(webhook) : webhook;
  const [orderIdOf, documentOf, tokenOf, bodyOf, ...keysOf] = [
    last.orderId,
    last.document,
    token,
    body,
    ...newKeys,
  ].map((text) => copier(text, [SERIAL, ...ids]));

  function idsOf(serial) {
    const random = createHash('sha512').update(String(serial)).digest('hex');
    const others = ids.map((id, at) => random.slice(at * 20, at * 20 + id.length));
    return [String(serial).padStart(SERIAL.length, '0'), ...others];
  }

  function writeOf(serial) {
    const copyIds = idsOf(serial);
    const order = JSON.parse(documentOf(copyIds));
    vary?.(order, serial);
    return {
      ...last,
      orderId: orderIdOf(copyIds),
      document: JSON.stringify(order),
      entries: release ? undefined : changesFrom(new Map(), listingsOf(order)),
      newKeys: keysOf.map((keyOf) => keyOf(copyIds)),
      revision: 1,
      announce: false,
    };
  }

  return {
    keys,
    documentBytes: last.document.length,
    order: (serial) => JSON.parse(writeOf(serial).document),
    token: (serial) => tokenOf(idsOf(serial)),
    webhook(serial) {
      const { body, headers } = SIGNERS[provider](bodyOf(idsOf(serial)), keys[provider]);
      const path = `/pay/webhooks/${provider}`;
      return { path, body, headers: { 'content-type': 'application/json', ...headers } };
    },
    async store(database, serials, changes = {}) {
      const store = build[database.kind](database.location);
      await store.open();
      // Or a server would look through them all for one that has no entries.
      await store.writeNote('indexed', 'all', 'keep');
      for (let from = 0; from < serials.length; from += SAVED_AT_ONCE) {
        const part = serials.slice(from, from + SAVED_AT_ONCE);
        await Promise.all(part.map((serial) => store.save({ ...writeOf(serial), ...changes })));
      }
      await store.close();
    },
  };
}

let nextSerial = 0;

/** Numbers that no copy has had yet. */
export const newSerials = (count) => Array.from({ length: count }, () => ++nextSerial);
