import { createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import { invalidOption } from '../../shared/options.js';

/** Rebuilds a PEM that an environment file has quoted, escaped or put on one line. */
function normalizePem(pasted: unknown): string {
  const text = String(pasted).replace(/\\+[nr]/g, '\n');
  const [, label, body = ''] = /-----BEGIN ([A-Z ]+)-----([^-]+)-----END \1-----/.exec(text) ?? [];
  const lines = body.replace(/\s/g, '').match(/.{1,64}/g) ?? [];
  return [`-----BEGIN ${label}-----`, ...lines, `-----END ${label}-----`].join('\n');
}

export function readRsaKey(name: string, pasted: unknown, type: 'private' | 'public'): KeyObject {
  const pem = normalizePem(pasted);
  // Node would derive a public key from it, and every notification would then fail to verify.
  if (type === 'public' && pem.includes('PRIVATE KEY-----')) {
    throw invalidOption('midtrans', name, 'is a private key. Give Midtrans’s public key');
  }
  try {
    const key = type === 'private' ? createPrivateKey(pem) : createPublicKey(pem);
    if (key.asymmetricKeyType === 'rsa') return key;
  } catch {
    // OpenSSL's own message names neither the option nor the fix.
  }
  throw invalidOption(
    'midtrans',
    name,
    `is not an unencrypted RSA ${type} key in PEM. Copy it with its BEGIN and END lines`,
  );
}
