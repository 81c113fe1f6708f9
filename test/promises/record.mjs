// Has a release make its fixtures: node test/promises/record.mjs <commit> [surface|types|books]...
// Needs git's history, tar and pg_dump. The tests in this folder need none of them.
import { buildRelease, RELEASES } from '../support/release.mjs';
import { recordBooks, recordParked } from './books/record.mjs';
import { writeFixture } from './fixtures.mjs';
import { factsOf, variablesIn } from './surface/facts.mjs';
import { declarationsOf, programsIn } from './surface/sources.mjs';
import { programFor } from './surface/write-program.mjs';

const PARTS = {
  async surface(folder) {
    const facts = await factsOf(folder, await variablesIn(folder));
    return { 'surface.txt': `${facts.join('\n')}\n` };
  },
  async types(folder) {
    const types = { declarations: declarationsOf(folder), programs: programsIn(folder) };
    return { 'types.json.gz': JSON.stringify(types), 'program.ts.gz': await programFor(folder) };
  },
  books: async (folder) => ({ ...(await recordBooks(folder)), ...(await recordParked(folder)) }),
};

const [release, ...parts] = process.argv.slice(2);
if (!RELEASES.includes(release) || !parts.every((part) => part in PARTS)) {
  const choices = `${RELEASES.join(', ')}, and then any of ${Object.keys(PARTS).join(', ')}`;
  throw new Error(`Name one of ${choices}. The releases are listed in test/support/release.mjs.`);
}
const folder = buildRelease(release, { types: true });
for (const part of parts.length > 0 ? parts : Object.keys(PARTS)) {
  const files = await PARTS[part](folder);
  for (const [name, content] of Object.entries(files)) writeFixture(release, name, content);
}
