export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const number = (value, digits = 0) =>
  value.toLocaleString('en', { minimumFractionDigits: digits, maximumFractionDigits: digits });

export const times = (ratio) => `${number(ratio, 2)}×`;

/** The median, with the least and the most. */
export function spread(values, digits) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return `${number(median(values), digits)} (${number(least, digits)}–${number(most, digits)})`;
}

export const atLeast = (what, value, target, show = times) => ({
  what,
  shown: show(value),
  target: `≥ ${show(target)}`,
  holds: value >= target,
});

export const atMost = (what, value, target, show = times) => ({
  what,
  shown: show(value),
  target: `≤ ${show(target)}`,
  holds: value <= target,
});

export function printTable(head, rows) {
  const lines = [head, ...rows];
  const widths = head.map((_, column) => Math.max(...lines.map((line) => line[column].length)));
  for (const line of lines) {
    const cells = line.map((cell, at) => (at ? cell.padStart(widths[at]) : cell.padEnd(widths[0])));
    console.log(`  ${cells.join('   ')}`.trimEnd());
  }
}

/** Runs each contender once a round, so that a drift in the machine's speed hits them all. */
export async function takeTurns(contenders, { rounds, warmUps = 1 }, run) {
  const results = contenders.map(() => []);
  for (let round = -warmUps; round < rounds; round++) {
    for (const [at, contender] of contenders.entries()) {
      const result = await run(contender, Math.max(round, 0));
      if (round >= 0) results[at].push(result);
    }
  }
  return results;
}
