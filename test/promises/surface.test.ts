// Reads dist, as a program that installed the package would. `npm test` builds it first.
import { expect, it } from 'vitest';
import { root } from '../../scripts/tools.mjs';
import { RELEASES } from '../support/release.mjs';
import { readFixture } from './fixtures.mjs';
import { KINDS } from './surface/facts.mjs';

const ofKind = (release: string, kind: string): string[] =>
  readFixture(release, 'surface.txt')
    .toString()
    .split(/\r?\n/)
    .filter((fact) => fact.startsWith(`${kind} `));
const variables = RELEASES.flatMap((release) => ofKind(release, 'variable')).map(
  (fact) => fact.split(' ')[1],
);

// The releases gave GoPay's link as a QRIS, which no bank's app can pay. The field is still optional.
const isCorrected = (fact: string) => fact.endsWith('200 .attempt.action.qr: string');

it.each(Object.keys(KINDS))('keeps every released fact of the kind "%s"', async (kind) => {
  const today = new Set(await KINDS[kind](root, variables));
  for (const release of RELEASES) {
    const facts = ofKind(release, kind);
    const lost = facts.filter((fact) => !today.has(fact) && !isCorrected(fact));
    expect(facts.length).toBeGreaterThan(20);
    expect.soft(lost, release).toEqual([]);
  }
});
