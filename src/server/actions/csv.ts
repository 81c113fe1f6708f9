import { stringify } from 'csv-stringify/sync';
import type { Zone } from '../../common/zone.js';
import { fromMinor } from '../../protocol/money.js';
import type { MovementSummary } from '../rules/entries.js';
import type { Movement } from '../rules/movements.js';

export type Dialect = 'plain' | 'excel';

/** `details` is absent where the order is damaged. Its money is in the file all the same. */
export interface Row extends MovementSummary {
  at: number;
  orderId: string;
  details?: Movement;
}

/** What a spreadsheet would run, also behind spaces or in full width. */
const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/;
/** What Excel would take for a number or a date, and not give back as it was. */
const LOOKS_NUMERIC = /^(?![1-9]\d{0,10}$)\d[\d.,:/-]*(e[+-]?\d+)?$/i;

/** The columns after the time, the kind and the amounts. Each is text. */
const TEXTS: Record<string, (row: Row, details?: Movement) => string | null | undefined> = {
  currency: (row) => row.currency,
  order_id: (row) => row.orderId,
  reference: (_, it) => it?.of.attempt.reference,
  provider: (row) => row.provider,
  provider_id: (_, it) => it?.of.payment.id ?? it?.of.attempt.providerId,
  method: (row) => row.method,
  account_number: (_, it) => it?.of.attempt.accountNumber,
  payer_app: (_, it) => it?.of.payment.payerApp,
  session_id: (row) => row.sessionId,
  refund_id: (_, it) => it?.refund?.id,
  transfer_reference: (_, it) => it?.refund?.outside,
  by: (row, it) => (row.kind === 'payment' ? it?.of.payment.confirmed : it?.refund)?.by,
  note: (row, it) => (row.kind === 'payment' ? it?.of.payment.confirmed?.note : it?.refund?.reason),
  customer_id: (_, it) => it?.of.session.customer?.id,
  customer_name: (_, it) => it?.of.session.customer?.name,
  customer_email: (_, it) => it?.of.session.customer?.email,
  customer_phone: (_, it) => it?.of.session.customer?.phone,
  description: (_, it) => it?.of.session.description,
  display: (_, it) => it?.of.session.display,
  livemode: (row) => String(row.livemode),
  metadata: (_, it) => JSON.stringify(it?.of.session.metadata),
};

/** Writes the export's lines. */
export class CsvWriter {
  private readonly isExcel: boolean;

  constructor(
    dialect: Dialect,
    private readonly zone: Zone,
  ) {
    this.isExcel = dialect === 'excel';
  }

  /** Excel takes a file for UTF-8 only by its BOM. */
  heading(): string {
    const names = [`time (${this.zone.name})`, 'kind', 'amount', 'fee', ...Object.keys(TEXTS)];
    return this.lines([names], this.isExcel);
  }

  rows(rows: Row[]): string {
    return this.lines(rows.map((row) => this.cells(row)));
  }

  private cells(row: Row): string[] {
    const { at, kind, amount, fee, currency, details } = row;
    const money = (minor: number): string =>
      fromMinor(minor, currency).replace('.', this.isExcel ? ',' : '.');
    const texts = Object.values(TEXTS).map((read) => this.asText(read(row, details) ?? ''));
    return [this.zone.clockAt(at), kind, money(amount), fee ? money(fee) : '', ...texts];
  }

  /** The library's own guard would also turn a negative amount into text. */
  private asText(text: string): string {
    return FORMULA.test(text) || (this.isExcel && LOOKS_NUMERIC.test(text)) ? `'${text}` : text;
  }

  private lines(records: string[][], bom: boolean = false): string {
    const delimiter = this.isExcel ? ';' : ',';
    // A reader may split at either separator, or at a bare line end.
    const quoted_match = this.isExcel ? /[\t\r\n]|,(?!\d+$)/ : /[;\t\r\n]/;
    return stringify(records, { bom, delimiter, record_delimiter: 'windows', quoted_match });
  }
}
