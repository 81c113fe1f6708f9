import { createHmac, randomBytes } from 'node:crypto';
import { sameSecret } from '../../common/secrets.js';
import type { Runtime } from '../runtime/runtime.js';

/** Signs tokens with a secret that the store keeps in a note, so that every instance knows them. */
export class Signer {
  constructor(
    private readonly deps: Pick<Runtime, 'store' | 'livemodeOf'>,
    private readonly note: string,
  ) {}

  async sign(text: string): Promise<string> {
    const secret = (await this.deps.store.readNote!(this.note)) ?? (await this.write('keep'));
    return this.signatureOf(text, secret);
  }

  async hasSigned(text: string, signature: string): Promise<boolean> {
    const secret = await this.deps.store.readNote?.(this.note);
    return !!secret && sameSecret(signature, this.signatureOf(text, secret));
  }

  /** Ends all that it has signed so far. */
  async renew(): Promise<void> {
    await this.write('replace');
  }

  private write(ifThere: 'keep' | 'replace'): Promise<string> {
    return this.deps.store.writeNote!(this.note, randomBytes(32).toString('hex'), ifThere);
  }

  /** The store's mode is signed too, so that a token from a test copy does not open the real shop. */
  private signatureOf(text: string, secret: string): string {
    const signed = `${this.deps.livemodeOf() === false ? 'test' : 'live'} ${text}`;
    return createHmac('sha256', secret).update(signed).digest('hex').slice(0, 48);
  }
}
