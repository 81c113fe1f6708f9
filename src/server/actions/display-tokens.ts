import { topicOf } from '../rules/displays.js';
import type { Runtime } from '../runtime/runtime.js';
import type { DisplayToken, DisplayTokenOptions } from '../types.js';
import { requireDisplays } from './displays.js';
import { readDisplayName, readDisplayTokenOptions } from './inputs/calls.js';
import { Signer } from './signer.js';

/** The display's name, in hex, and then the signature of that. */
const DISPLAY_TOKEN = /^pd_((?:[0-9a-f]{2}){1,800})_([0-9a-f]{48})$/;

export const isDisplayToken = (text: string): boolean => DISPLAY_TOKEN.test(text);

/** Each display has a secret of its own, so that a lost device costs no other its pairing. */
export class DisplayTokens {
  constructor(private readonly deps: Runtime) {}

  async displayToken(given: string, options?: DisplayTokenOptions): Promise<DisplayToken> {
    const { store, settings } = this.deps;
    const name = readDisplayName(given);
    const { rotate } = readDisplayTokenOptions(options);
    requireDisplays(store);
    const hex = Buffer.from(name).toString('hex');
    const signer = this.signerOf(hex);
    if (rotate) {
      await signer.renew();
      await store.announce!(topicOf(name));
    }
    const token = `pd_${hex}_${await signer.sign(hex)}`;
    return { token, url: `${settings.publicUrl}/display#${token}` };
  }

  /** The display's name. Nothing for a token that this shop did not make, or has rotated. */
  async read(token: string): Promise<string | undefined> {
    const [, hex, signature] = DISPLAY_TOKEN.exec(token) ?? [];
    if (!hex || !(await this.signerOf(hex).hasSigned(hex, signature!))) return undefined;
    return Buffer.from(hex, 'hex').toString();
  }

  private signerOf(hex: string): Signer {
    return new Signer(this.deps, `display-secret ${hex}`);
  }
}
