export { toDynamicQris, type DynamicQrisOptions } from './convert.js';
export { QrisError, type QrisErrorCode } from './error.js';
export { parseQris, validateQris, type Qris, type QrisFee } from './parse.js';
