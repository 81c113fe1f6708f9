// What the service and the commands use of the server besides its index. It is no export of the
// package, and so no promise.

export { InputError } from '../common/input-error.js';
export { jsonSchemaOf, optional, text, type JsonSchema } from './actions/inputs/fields.js';
export { exportShape, listShape, reportShape } from './actions/inputs/books.js';
export {
  confirmShape,
  dismissShape,
  displayTokenShape,
  qrImageShape,
  refundShape,
  staffTokenShape,
} from './actions/inputs/calls.js';
export { sessionShape } from './actions/inputs/session.js';
export { readStamp, type Stamp } from './actions/ownership.js';
export { checkUnstarted } from './doctor/unstarted.js';
export { embedShape } from './embed/options.js';
export { csvReply, jsonReply, queryOf, type Incoming, type Reply } from './http/exchange.js';
export { nodeHandler } from './http/node-host.js';
export { checkoutUrl } from './http/pages/checkout-page.js';
export { Router, type Route } from './http/router.js';
export { describeError } from './log.js';
export type { Names } from './names.js';
export type { Door } from './options.js';
export { openBooks, openServer, type Server } from './pay-server.js';
export { sessionIdOfEvent } from './rules/events.js';
export { RESERVED_KEYS } from './rules/sessions.js';
export { validate } from './validate.js';
