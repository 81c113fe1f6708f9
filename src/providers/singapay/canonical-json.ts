// Singapay signs a body that was parsed, sorted by key and encoded again. Its PHP and JavaScript
// samples do that differently, and either may be what the real signer does.

function sortKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(sortKeys);
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(entries.map(([key, child]) => [key, sortKeys(child)]));
}

export function javascriptForm(body: unknown): string {
  return JSON.stringify(sortKeys(body));
}

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

function phpString(text: string): string {
  return JSON.stringify(text).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');
}

function phpNumber(written: string): string {
  if (/^-?\d{1,19}$/.test(written)) {
    const integer = BigInt(written);
    if (BigInt.asIntN(64, integer) === integer) return String(integer);
  }
  const float = Number(written);
  const size = Math.abs(float);
  if (size === 0) return Object.is(float, -0) ? '-0' : '0';
  if (size >= 1e-4 && size < 1e17) return String(float);
  return float.toExponential().replace(/^(-?\d)e/, '$1.0e');
}

/** `value` is as `phpForm` parses it: each string and key starts with `s`, each number with `n`. */
function phpEncode(value: unknown): string {
  if (typeof value === 'string') return (value[0] === 'n' ? phpNumber : phpString)(value.slice(1));
  if (typeof value !== 'object' || value === null) return String(value);
  // PHP has one type for lists and objects. It sorts a list's indexes as text too, so that 10
  // comes before 2, and writes a list only if the keys still run 0, 1, 2.
  const entries = Object.entries(value)
    .map(([key, child]) => ({ key: Buffer.from(key.replace(/^s/, '')), json: phpEncode(child) }))
    .sort((a, b) => a.key.compare(b.key));
  return entries.every(({ key }, index) => key.toString() === String(index))
    ? `[${entries.map(({ json }) => json).join()}]`
    : `{${entries.map(({ key, json }) => `${phpString(key.toString())}:${json}`).join()}}`;
}

/** Takes valid JSON as text, because PHP keeps integers that `JSON.parse` would round. */
export function phpForm(json: string): string {
  const marked = json.replace(STRING_OR_NUMBER, (token) =>
    token[0] === '"' ? `"s${token.slice(1)}` : `"n${token}"`,
  );
  return phpEncode(JSON.parse(marked.trim()));
}
