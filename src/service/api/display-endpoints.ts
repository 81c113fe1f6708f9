import * as z from 'zod';
import type { DisplayTokenOptions } from '../../server/index.js';
import { displayTokenShape } from '../../server/inner.js';
import type { ApiCall, Endpoint } from './endpoint.js';
import * as wire from './schemas.js';

/** A till's display. A checkout with its name in `display` puts a sale on it. */
export const DISPLAY_ENDPOINTS: Endpoint[] = [
  {
    name: 'createDisplayToken',
    method: 'POST',
    path: '/v1/displays/{name}/token',
    summary: 'Pairs a display. A name gives the same token and link until it is rotated.',
    input: displayTokenShape,
    bodyName: 'DisplayTokenRequest',
    reply: wire.DisplayToken,
    handle: ({ pay }, { params, input }: ApiCall<DisplayTokenOptions>) =>
      pay.displayToken(params.name!, input),
  },
  {
    name: 'clearDisplay',
    method: 'POST',
    path: '/v1/displays/{name}/clear',
    summary: 'Sends a display back to idle, and settles the sale that was on it.',
    input: z.object({}),
    reply: wire.Clearing,
    handle: ({ pay }, { params }) => pay.clearDisplay(params.name!).then(() => ({ cleared: true })),
  },
];
