import type { MidtransOptions } from 'pay-elements/providers/midtrans';

export interface Settings {
  host: string;
  port: number;
  /** The SQLite file of the till on the simulators. */
  tillFile: string;
  /** Where providers reach `/pay` from outside. */
  publicUrl?: string;
  /** Present when the demo uses the real Midtrans in place of the sandbox. */
  midtrans?: MidtransOptions;
}

function readPort(text = '3000'): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new Error('PORT must be a number from 0 (any free port) to 65535.');
}

function readPublicUrl(text: string): string {
  const origin = /^(https?:\/\/[^/?#@\s]+)(\/pay)?\/?$/i.exec(text)?.[1];
  if (origin && URL.canParse(origin)) return `${new URL(origin).origin}/pay`;
  throw new Error(
    'PAY_PUBLIC_URL must lead to this demo’s /pay, as https://shop.example/pay does.',
  );
}

function readEnvironment(text = 'sandbox'): MidtransOptions['environment'] {
  const name = text.toLowerCase();
  if (name === 'sandbox' || name === 'production') return name;
  throw new Error('MIDTRANS_ENVIRONMENT must be sandbox or production.');
}

export function readSettings(env: NodeJS.ProcessEnv): Settings {
  const read = (name: string): string | undefined => env[name]?.trim() || undefined;
  const serverKey = read('MIDTRANS_SERVER_KEY');
  const publicUrl = read('PAY_PUBLIC_URL');
  const common = {
    host: read('HOST') ?? '127.0.0.1',
    port: readPort(read('PORT')),
    tillFile: read('TILL_FILE') ?? './pay-elements.till.db',
  };
  if (!serverKey) return common;
  return {
    ...common,
    publicUrl: publicUrl && readPublicUrl(publicUrl),
    midtrans: {
      serverKey,
      environment: readEnvironment(read('MIDTRANS_ENVIRONMENT')),
      baseUrl: read('MIDTRANS_BASE_URL'),
    },
  };
}
