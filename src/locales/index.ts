export type { Strings } from './en.js';
export { registerLocale } from './registry.js';
