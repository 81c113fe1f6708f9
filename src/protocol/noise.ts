/** The most decimals that a currency has. */
const MAX_DECIMALS = 3;

/**
 * An amount as text, less what binary arithmetic added: 150000 * 1.11 gives `"166500"`. Text is
 * exact, unless it is such a number printed in full. A real fraction stays.
 */
export function withoutNoise(amount: unknown): string {
  const text = String(amount).trim();
  const value = Number(text);
  const isComputed = typeof amount === 'number' || (text.length > 15 && String(value) === text);
  if (!isComputed || !/\.\d{4}/.test(text)) return text;
  // A difference keeps the noise of the larger numbers that it came from, hence the floor.
  const noise = Math.min(Math.max(5e-7, Math.abs(value) * 1e-14), 4e-4);
  for (let decimals = 0; decimals <= MAX_DECIMALS; decimals++) {
    const near = value.toFixed(decimals);
    if (Math.abs(value - Number(near)) <= noise) return near;
  }
  return text;
}
