import { BlockList, isIP } from 'node:net';
import { senderOf } from '../../common/sender.js';
import type { Delivery } from '../../contract/provider.js';
import { WebhookError } from '../../contract/provider-errors.js';
import { invalidOption } from '../shared/options.js';

export interface AllowListOptions {
  /** Addresses or CIDR ranges that webhooks must come from, besides being signed. */
  allowedIps?: string[];
  /** How many proxies of yours add to `X-Forwarded-For`. With 0, the default, it is ignored. */
  proxyHops?: number;
}

const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

function readRanges(allowedIps: string[]): BlockList {
  const ranges = new BlockList();
  const entries = String(allowedIps).match(/[^\s,;"']+/g);
  if (!entries) throw invalidOption('singapay', 'allowedIps', 'is empty. Fill it or leave it out');
  for (const entry of entries) {
    const [, address = '', prefix] = /^([^/]+)(?:\/(\d+))?$/.exec(entry) ?? [];
    const bits = isIP(address) === 6 ? 128 : 32;
    if (!isIP(address) || Number(prefix) > bits) {
      throw invalidOption('singapay', 'allowedIps', `has "${entry}", which is no address or range`);
    }
    ranges.addSubnet(address, Number(prefix ?? bits), familyOf(address));
  }
  return ranges;
}

/** Gives a check that throws for a delivery from outside the list, if there is a list. */
export function allowList(options: AllowListOptions): (delivery: Delivery) => void {
  const { allowedIps, proxyHops = 0 } = options;
  if (!Number.isInteger(proxyHops) || proxyHops < 0) {
    throw invalidOption('singapay', 'proxyHops', 'must be a whole number of proxies, such as 1');
  }
  if (allowedIps === undefined) return () => undefined;
  const ranges = readRanges(allowedIps);
  return (delivery) => {
    const sender = senderOf(
      delivery.remoteAddress,
      delivery.headers.get('x-forwarded-for'),
      proxyHops,
    );
    if (isIP(sender) && ranges.check(sender, familyOf(sender))) return;
    throw new WebhookError(
      'bad_signature',
      `The webhook came from ${isIP(sender) ? sender : 'an unknown address'}, which is not in ` +
        '"allowedIps". Behind a proxy, set "proxyHops".',
    );
  };
}
