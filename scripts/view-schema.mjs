// Makes view.schema.json from the types. Run it after changing a view: a test fails until you do.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { format } from 'prettier';
import { createGenerator } from 'ts-json-schema-generator';
import { root } from './tools.mjs';

export function viewSchema() {
  const path = join(root, 'src/protocol/backend-view.ts');
  // A later version may add fields, so a schema of today must let them through.
  const options = { path, additionalProperties: true, topRef: false, skipTypeCheck: true };
  return createGenerator(options).createSchema('BackendView');
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const text = await format(JSON.stringify(viewSchema()), { parser: 'json', printWidth: 100 });
  writeFileSync(join(root, 'view.schema.json'), text);
}
