import type { PayError } from 'pay-elements/server';
import { formatPrice } from './money.js';
import type { Scenario } from './scenarios/scenario.js';
import type { Words } from './words/en.js';

/** A `no_method` error's message is for developers. Its `ruledOut` has the limits, for a buyer. */
export function explainNoMethod(
  { ruledOut = [] }: PayError,
  scenario: Scenario,
  words: Words,
): string {
  const { name, currency } = scenario;
  const minimums = ruledOut.flatMap(({ min }) => (min ? Number(min) : []));
  const maximums = ruledOut.flatMap(({ max }) => (max ? Number(max) : []));
  if (minimums.length > 0)
    return words.underMinimum(name, formatPrice(Math.min(...minimums), currency));
  if (maximums.length > 0)
    return words.overMaximum(name, formatPrice(Math.max(...maximums), currency));
  return words.noMethod;
}
