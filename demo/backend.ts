import { duitku } from 'pay-elements/providers/duitku';
import { midtrans, type MidtransOptions } from 'pay-elements/providers/midtrans';
import { monxa } from 'pay-elements/providers/monxa';
import { paylater } from 'pay-elements/providers/paylater';
import { singapay } from 'pay-elements/providers/singapay';
import { staticQris } from 'pay-elements/providers/static-qris';
import { stripe } from 'pay-elements/providers/stripe';
import { sxpay } from 'pay-elements/providers/sxpay';
import { tripay } from 'pay-elements/providers/tripay';
import { wayl } from 'pay-elements/providers/wayl';
import { xendit } from 'pay-elements/providers/xendit';
import { startSandbox, type Sandbox } from 'pay-elements/sandbox';
import { sqlite } from 'pay-elements/stores/sqlite';
import { SandboxClock } from './clock.js';
import { openShop, type Shop } from './shop.js';

export interface Simulation {
  sandbox: Sandbox;
  clock: SandboxClock;
}

export interface Backend {
  shop: Shop;
  /** The counter's server. Its store outlives a restart, and with it each display's pairing and sale. */
  tillShop: Shop;
  /** Xendit takes cards in one way at a time, so Safe Acceptance has a server of its own. */
  safeAcceptanceShop?: Shop;
  /** Absent when the provider is real. */
  simulation?: Simulation;
}

export async function realBackend(publicUrl: string, options: MidtransOptions): Promise<Backend> {
  const shop = await openShop({ publicUrl, providers: [midtrans(options)] });
  return { shop, tillShop: shop };
}

/** The real adapters, each pointed at its simulator. The simulators forget, so the storefront's stores do too. */
export async function simulatedBackend(
  publicUrl: string,
  host: string,
  tillFile: string,
): Promise<Backend> {
  const clock = new SandboxClock();
  // A page's CSP has to name the sandbox, and a CSP cannot name an IPv6 address.
  const sandbox = await startSandbox({
    host: host.includes(':') ? '127.0.0.1' : host,
    clock: clock.now,
  });
  sandbox.connect(publicUrl);
  sandbox.tripay.controls.chargeBuyers();
  const shop = await openShop({
    publicUrl,
    store: sqlite(':memory:'),
    clock: clock.now,
    providers: [
      midtrans({ ...sandbox.midtrans, ...sandbox.midtrans.extras }),
      xendit(sandbox.xendit.withComponents),
      singapay(sandbox.singapay),
      wayl(sandbox.wayl),
      sxpay(sandbox.sxpay),
      paylater(sandbox.paylater),
      monxa(sandbox.monxa),
      stripe(sandbox.stripe),
      tripay(sandbox.tripay),
      duitku(sandbox.duitku),
      staticQris(sandbox.staticQris),
    ],
  });
  const safeAcceptanceShop = await openShop({
    publicUrl: `${publicUrl}-safe-acceptance`,
    store: sqlite(':memory:'),
    clock: clock.now,
    providers: [xendit(sandbox.xendit.withSafeAcceptance)],
  });
  const tillShop = await openShop({
    publicUrl: `${publicUrl}-till`,
    shopId: 'demo-till',
    // So that a script can ring up a day's sales in minutes.
    limits: { requestsPerMinute: 10_000 },
    store: sqlite(tillFile),
    clock: clock.now,
    providers: [midtrans(sandbox.midtrans), staticQris(sandbox.staticQris)],
  });
  return { shop, tillShop, safeAcceptanceShop, simulation: { sandbox, clock } };
}
