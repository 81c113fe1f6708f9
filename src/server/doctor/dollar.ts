/** Round amounts that are worth about one US dollar, and well over half of one. */
const ABOUT_A_DOLLAR: [amount: number, currencies: string][] = [
  [1, 'USD EUR GBP CHF CAD AUD NZD SGD BHD JOD KWD OMR'],
  [20, 'BWP GHS LSL MAD MDL MVR MXN NAD NOK SCR SEK SZL TJS ZAR'],
  [50, 'CZK EGP HNL MUR NIO SRD THB TRY TWD UAH UYU ZMW'],
  [100, 'AFN CVE DOP GMD INR KGS MKD MZN PHP RSD RUB'],
  [200, 'ALL BDT DJF DZD ETB GYD HTG ISK JMD JPY KES LRD NPR VUV XPF'],
  [1000, 'AMD AOA CLP CRC HUF KMF KZT LKR PKR SOS XAF XOF YER'],
  [2000, 'ARS KRW MWK NGN RWF'],
  [5000, 'BIF CDF COP KHR MGA MMK MNT TZS'],
  [20_000, 'GNF IDR LAK PYG UZS'],
  [30_000, 'VND'],
  [100_000, 'LBP'],
];

/** In major units. Most other currencies have two to eight units to the dollar. */
export const aboutADollar = (currency: string): number =>
  ABOUT_A_DOLLAR.find(([, currencies]) => currencies.includes(currency))?.[0] ?? 5;
