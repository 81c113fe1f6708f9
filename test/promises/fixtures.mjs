import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';

const at = (release, name = '') => new URL(`fixtures/${release}/${name}`, import.meta.url);

export function readFixture(release, name) {
  const bytes = readFileSync(at(release, name));
  return name.endsWith('.gz') ? gunzipSync(bytes) : bytes;
}

export function writeFixture(release, name, content) {
  mkdirSync(at(release), { recursive: true });
  const bytes = name.endsWith('.gz') ? gzipSync(content, { level: 9 }) : content;
  writeFileSync(at(release, name), bytes);
}
