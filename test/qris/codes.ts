export const field = (tag, value) => tag + String([...value].length).padStart(2, '0') + value;

// Polynomial division on a BigInt: another way to the CRC than the parser's.
export function crc(text) {
  const bytes = Buffer.from(text);
  const bits = BigInt(bytes.length * 8);
  let rest = (BigInt(`0x${bytes.toString('hex')}`) << 16n) ^ (0xffffn << bits);
  for (let bit = bits - 1n; bit >= 0n; bit--) if (rest >> (bit + 16n)) rest ^= 0x11021n << bit;
  return rest.toString(16).toUpperCase().padStart(4, '0');
}

export function seal(fields) {
  const body = `${fields.map(([tag, value]) => field(tag, value)).join('')}6304`;
  return body + crc(body);
}

export const SHOP = [
  ['00', '01'],
  ['01', '11'],
  ['26', field('00', 'EXAMPLE.ACQUIRER') + field('01', '936000000000000001')],
  ['51', field('00', 'ID.CO.QRIS.WWW') + field('02', 'ID1000000000001')],
  ['52', '5812'],
  ['53', '360'],
  ['58', 'ID'],
  ['59', 'Toko Contoh'],
  ['60', 'Bandung'],
];

/** The shop's code with fields changed, added, or removed by `null`. */
export function shopCode(changes = {}) {
  const fields = new Map([...SHOP, ...Object.entries(changes)] as any);
  return seal([...fields].filter(([, value]) => value !== null));
}
