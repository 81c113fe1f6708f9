// Remakes fixtures/ from the released commit: node test/promises/record.mjs [its built folder]
// Needs git's history, tar and pg_dump. The tests need none of them.
import { resolve } from 'node:path';
import { buildRelease } from '../support/release.mjs';
import { recordBooks } from './books/record.mjs';
import { writeFixture } from './fixtures.mjs';
import { factsOf, variablesIn } from './surface/facts.mjs';
import { declarationsOf, programsIn } from './surface/sources.mjs';

const release = process.argv[2] ? resolve(process.argv[2]) : buildRelease({ types: true });
const facts = await factsOf(release, await variablesIn(release));
writeFixture('surface.txt', `${facts.join('\n')}\n`);
writeFixture(
  'types.json.gz',
  JSON.stringify({ declarations: declarationsOf(release), programs: programsIn(release) }),
);
const { file, dump, record } = await recordBooks(release);
writeFixture('books.sqlite.gz', file);
writeFixture('books.sql.gz', dump);
writeFixture('books.json.gz', JSON.stringify(record));
