export { connectSession } from './connect.js';
export type { ConnectionStatus, ConnectOptions, PayConnection, PayState } from './types.js';
export type * from '../protocol/actions.js';
export type * from '../protocol/view.js';
