// The cases pay what `create` made at the provider, so three flows have only tests of their own: a
// linked GoPay and Safe Acceptance, where nothing is payable at first, and static QRIS.
import { conformanceCases, type ConformanceTarget } from 'pay-elements/conformance';
import { duitku } from 'pay-elements/providers/duitku';
import { midtrans } from 'pay-elements/providers/midtrans';
import { monxa } from 'pay-elements/providers/monxa';
import { paylater } from 'pay-elements/providers/paylater';
import { singapay } from 'pay-elements/providers/singapay';
import { stripe } from 'pay-elements/providers/stripe';
import { sxpay } from 'pay-elements/providers/sxpay';
import { tripay } from 'pay-elements/providers/tripay';
import { wayl } from 'pay-elements/providers/wayl';
import { xendit } from 'pay-elements/providers/xendit';
import { describe, inject, it } from 'vitest';

const factories = {
  duitku,
  midtrans,
  monxa,
  paylater,
  singapay,
  stripe,
  sxpay,
  tripay,
  wayl,
  xendit,
};

interface Variant extends Partial<ConformanceTarget> {
  /** Tells two runs of one method apart. */
  label?: string;
  alike?: boolean;
  options?(sandboxOptions: any): object;
}

// What can differ between two methods whose calls and replies an adapter handles alike.
const OF_A_METHOD =
  /^(pay|units|fail|expire|session expiry|cancel|wrong amount|(partial )?refund|lost (webhook|create reply)|outage|decline reasons)$/;

// They damage each field of each reply in turn.
const SLOW = /^damaged /;

const seen = new Set<string>();

/**
 * The first method gets every case, unless it is `alike` one that is listed before it. `npm test`
 * runs an adapter's first method, less the slow cases, and the long suite runs all the others.
 */
function conforms(id, methods, { label = '', options, alike, ...rest }: Variant = {}) {
  const provider = (sandbox, fetch) =>
    factories[id]({ ...sandbox[id], ...options?.(sandbox[id]), fetch });
  for (const method of methods) {
    const isFirst = !seen.has(id) && !!seen.add(id);
    if (inject('quick') && !isFirst) continue;
    describe(`${id} ${method} ${label}`.trim(), () => {
      const target = { provider, method, amount: 150_000, currency: 'IDR', ...rest };
      const getsAll = method === methods[0] && !alike;
      for (const { name, skip, run } of conformanceCases(target)) {
        if (!getsAll && !OF_A_METHOD.test(name)) continue;
        if ((isFirst && !SLOW.test(name)) !== !!inject('quick')) continue;
        if (skip) it.skip(`${name}: ${skip}`, run);
        else it(name, run);
      }
    });
  }
}

conforms('midtrans', ['qris', 'gopay']);
conforms('midtrans', ['shopeepay'], { alike: true });
conforms('midtrans', ['va_bca', 'va_permata', 'va_mandiri', 'alfamart', 'indomaret'], {
  alike: true,
});
const inSnap = {
  cannot: { expire: 'Snap has no status until the buyer picks a method' },
  payableAfterDecline: true,
};
conforms('midtrans', ['midtrans_snap'], { ...inSnap, options: () => ({ snap: true }) });
conforms('midtrans', ['qris'], { ...inSnap, label: 'in Snap', options: () => ({ api: 'snap' }) });
conforms('midtrans', ['google_pay'], {
  options: ({ extras }) => ({ googlePay: extras.googlePay }),
  // Midtrans's sandbox accepts a card by its amount.
  amount: 10_002,
  details: {
    token: JSON.stringify({
      protocolVersion: 'ECv2',
      signature: 'test',
      intermediateSigningKey: { signedKey: '{}', signatures: ['test'] },
      signedMessage: '{}',
    }),
  },
});

conforms('xendit', ['qris', 'dana']);
conforms('xendit', ['xendit_link'], { payableAfterDecline: true });
conforms('xendit', ['card'], {
  label: 'through Components',
  options: (own) => own.withComponents,
  payableAfterDecline: true,
});
conforms('xendit', ['maya'], { alike: true, amount: '10000.01', currency: 'PHP' });
conforms('xendit', ['gcash'], { alike: true, amount: '1250.50', currency: 'PHP' });
conforms('xendit', ['qrph'], {
  alike: true,
  amount: '1250.50',
  currency: 'PHP',
});
conforms('xendit', ['touchngo'], { alike: true, amount: '125.50', currency: 'MYR' });
conforms('xendit', ['va_bca', 'alfamart'], { alike: true });
conforms('xendit', ['ovo'], { details: { phone: '+628123456789' } });

for (const method of ['singapay_link', 'va_bri']) {
  conforms('singapay', [method], { payableAfterDecline: true });
}
conforms('singapay', ['qris'], {
  payableAfterDecline: true,
});

conforms('wayl', ['wayl'], {
  currency: 'IQD',
  cannot: { expire: 'an expired link keeps the status Created' },
});

conforms('sxpay', ['sxpay'], {
  amount: '129.90',
  currency: 'USD',
  payableAfterDecline: true,
});

conforms('paylater', ['paylater'], {
  amount: '1200.51',
  currency: 'QAR',
  cannot: {
    expire: 'PayLater documents no status for an expired link',
    'wrong amount': 'PayLater never reports an amount',
    'delayed refund': 'no look-up tells a pending refund from one that is made',
    'failed refund': 'no look-up tells a pending refund from one that is made',
  },
});

conforms('monxa', ['qris', 'dana']);
conforms('monxa', ['va_bca'], {
  label: 'as its guides have it',
  options: ({ controls }) => controls.follow('guide'),
});
conforms('monxa', ['qris'], {
  label: 'under an order',
  alike: true,
  options: () => ({ flow: 'order' }),
});

conforms('stripe', ['stripe']);
conforms('stripe', ['stripe'], { label: 'in USD', alike: true, amount: '19.99', currency: 'USD' });

const withFee = {
  label: 'with a fee for the buyer',
  options: ({ controls }) => controls.chargeBuyers(),
};
conforms('tripay', ['qris', 'va_bri', 'alfamart', 'dana']);
conforms('tripay', ['va_bca'], withFee);

const atDuitku = {
  cannot: {
    expire: 'one status stands for failed, canceled and expired',
    'unknown status': 'the case changes fields that end in "status", and Duitku has none',
  },
};
conforms('duitku', ['qris', 'va_bca', 'indomaret', 'shopeepay'], atDuitku);
conforms('duitku', ['va_bri'], { ...atDuitku, ...withFee });
conforms('duitku', ['va_bni'], {
  ...atDuitku,
  label: 'with the old signature',
  options: ({ controls }) => controls.acceptSignature('old'),
});
