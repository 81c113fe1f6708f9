import * as z from 'zod';
import type { ConfirmInput, DismissInput } from '../../server/index.js';
import {
  confirmShape,
  dismissShape,
  exportShape,
  listShape,
  reportShape,
  staffTokenShape,
} from '../../server/inner.js';
import type { ApiCall, Endpoint } from './endpoint.js';
import { asTransaction } from './present.js';
import * as wire from './schemas.js';

/** Settling cases, finding payments, and the books. */
export const STAFF_ENDPOINTS: Endpoint[] = [
  {
    name: 'confirmTransaction',
    method: 'POST',
    path: '/v1/tx/{id}/confirm',
    summary: "A person vouches for a case's money, or for a static QRIS's, and it pays the order.",
    input: confirmShape,
    bodyName: 'ConfirmRequest',
    reply: wire.Transaction,
    handle: async ({ pay }, { params, input }: ApiCall<ConfirmInput>) =>
      asTransaction(await pay.confirm(params.id!, input)),
  },
  {
    name: 'dismissCase',
    method: 'POST',
    path: '/v1/tx/{id}/dismiss',
    summary: 'Closes a case, and moves no money.',
    input: dismissShape,
    bodyName: 'DismissRequest',
    reply: wire.Transaction,
    handle: async ({ pay }, { params, input }: ApiCall<DismissInput>) =>
      asTransaction(await pay.dismiss(params.id!, input)),
  },
  {
    name: 'listSessions',
    method: 'GET',
    path: '/v1/sessions',
    summary: 'Lists and searches transactions, newest first.',
    input: listShape,
    reply: wire.Transactions,
    async handle({ pay }, { input }) {
      const page = await pay.listSessions(input);
      return { ...page, sessions: page.sessions.map(asTransaction) };
    },
  },
  {
    name: 'getReport',
    method: 'GET',
    path: '/v1/report',
    summary: 'Adds up the money that moved in a period, by currency, method and provider.',
    input: reportShape,
    reply: wire.Report,
    handle: ({ pay }, { input }) => pay.report(input),
  },
  {
    name: 'exportCsv',
    method: 'GET',
    path: '/v1/export_csv',
    summary: 'Streams a row for each payment, refund and reversal of a period.',
    input: exportShape,
    reply: 'csv',
    handle: ({ pay }, { input }) => pay.exportCsv(input),
  },
  {
    name: 'createStaffToken',
    method: 'POST',
    path: '/v1/staff_token',
    summary: "Makes a token and a link for the staff's list of payments.",
    input: staffTokenShape,
    bodyName: 'StaffTokenRequest',
    reply: wire.StaffToken,
    handle: ({ pay }, { input }) => pay.staffToken(input),
  },
  {
    name: 'revokeStaffTokens',
    method: 'POST',
    path: '/v1/revoke_staff_tokens',
    summary: 'Ends every staff token made so far.',
    input: z.object({}),
    reply: wire.Revocation,
    handle: ({ pay }) => pay.revokeStaffTokens().then(() => ({ revoked: true })),
  },
];
