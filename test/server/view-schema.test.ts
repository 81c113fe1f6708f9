// Every view that a buyer of `openShop` gets, in any test, is held to the schema too.
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { viewSchema } from '../../scripts/view-schema.mjs';
import { SCHEMA_TEXT, schemaErrors } from '../support/view-schema.js';

it('is what the types give. If not, run `npm run schema`', () => {
  expect(JSON.parse(SCHEMA_TEXT)).toEqual(viewSchema());
});

it('takes the views of the manual', () => {
  const page = readFileSync(
    new URL('../../docs/reference/own-backend.md', import.meta.url),
    'utf8',
  );
  const views = [/view='(.*?)'/s, /^data: (.*)$/m].map((pattern) =>
    JSON.parse(pattern.exec(page)![1]),
  );
  expect(views.flatMap(schemaErrors)).toEqual([]);
});

it.each([
  { status: 'settlement' },
  { amount: 'Rp150.000' },
  { currency: undefined },
  { attempt: { method: 'qris', action: { type: 'qr' } } },
])('refuses %j', (change) => {
  expect(
    schemaErrors({ status: 'open', amount: '150000', currency: 'IDR', ...change }),
  ).not.toEqual([]);
});
