export { PayError } from '../protocol/errors.js';
export { definePayServer, type DefinedPayServer } from './define/index.js';
export { createPayServer } from './pay-server.js';
export { ProviderError, WebhookError } from '../contract/provider-errors.js';

export type * from '../protocol/actions.js';
export type { ErrorCode } from '../protocol/errors.js';
export type { MethodId } from '../protocol/methods.js';
export type { ChannelSteps, PayingSteps, PayingStepsContext } from '../protocol/steps.js';
export type * from '../protocol/view.js';
export type { CaseType, ResolutionType } from '../protocol/cases.js';
export type { Permission, ReportTotal } from '../protocol/staff.js';
export type * from './book-types.js';
export type { FullPayServer, PayServer } from './calls.js';
export type * from './doctor/types.js';
export type { EmbedOptions } from './embed/options.js';
export type { Logger } from './log.js';
export type { Limits, PayServerOptions } from './options.js';
export type * from '../contract/provider.js';
export type {
  ProviderErrorKind,
  ProviderErrorOptions,
  WebhookErrorCode,
} from '../contract/provider-errors.js';
export type * from '../contract/store.js';
export type * from './types.js';
