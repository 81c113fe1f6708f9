import { Ajv } from 'ajv';
import { readFileSync } from 'node:fs';

export const SCHEMA_TEXT = readFileSync(new URL('../../view.schema.json', import.meta.url), 'utf8');

// Stricter than the schema itself, which leaves room for fields of later versions.
const closed = JSON.parse(SCHEMA_TEXT, (_, value) =>
  value?.type === 'object' && value.properties ? { ...value, additionalProperties: false } : value,
);
const validate = new Ajv({ allowUnionTypes: true }).compile(closed);

export function schemaErrors(view: unknown): string[] {
  validate(JSON.parse(JSON.stringify(view)));
  return (validate.errors ?? []).map(
    ({ instancePath, message, params }) => `${instancePath} ${message} ${JSON.stringify(params)}`,
  );
}
