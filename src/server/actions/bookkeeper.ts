import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { SECOND } from '../../common/time.js';
import { Zone } from '../../common/zone.js';
import { PayError } from '../../protocol/errors.js';
import type { ExportOptions, Report, ReportOptions } from '../book-types.js';
import { listsOfDisplay, MOVEMENTS, readSummary } from '../rules/entries.js';
import { selectionOf, type Selection } from '../rules/filters.js';
import type { SessionRecord } from '../rules/model.js';
import { movementsOf } from '../rules/movements.js';
import { iso } from '../rules/present.js';
import { Tally } from '../rules/report.js';
import { pagesOf, requireLists, type Listed } from '../runtime/lists.js';
import type { Runtime } from '../runtime/runtime.js';
import { validate } from '../validate.js';
import { CsvWriter, type Row } from './csv.js';
import { exportShape, readPeriod, reportShape, type Period } from './inputs/books.js';

const REPORTED_AT_ONCE = 500;
/** Few, since a sale that comes meanwhile waits for them at each of its steps. */
const EXPORTED_AT_ONCE = 25;
const GIVE_WAY_MS = 10;

/** Reports and exports the money that moved in a period. Both read the same list, so they agree. */
export class Bookkeeper {
  constructor(private readonly deps: Runtime) {}

  async report(options: ReportOptions): Promise<Report> {
    const { settings, indexer } = this.deps;
    const input = validate('report', reportShape, options);
    const { display, timeZone = settings.timeZone } = input;
    const period = readPeriod('report', input, new Zone(timeZone));
    const complete = await indexer.isDone();
    const tally = new Tally();
    for await (const page of this.movements(period, REPORTED_AT_ONCE, display)) {
      for (const entry of page) tally.add(readSummary(entry));
    }
    return { from: iso(period.from), to: iso(period.to), timeZone, ...tally.present(), complete };
  }

  async exportCsv(options: ExportOptions): Promise<Readable> {
    const { settings, indexer } = this.deps;
    const { from, to, timeZone, dialect, ...filter } = validate('exportCsv', exportShape, options);
    const zone = new Zone(timeZone ?? settings.timeZone);
    const pages = this.movements(readPeriod('exportCsv', { from, to }, zone), EXPORTED_AT_ONCE);
    if (!(await indexer.isDone())) {
      const message =
        'Stored orders are still being indexed, so the file would lack rows. Keep jobs running, and try again.';
      throw new PayError('index_incomplete', message, 503, 30 * SECOND);
    }
    const isFiltered = Object.values(filter).some((value) => value !== undefined);
    const writer = new CsvWriter(dialect ?? 'plain', zone);
    const lines = this.lines(pages, writer, isFiltered ? selectionOf(filter) : undefined);
    return Readable.from(lines, { objectMode: false });
  }

  private movements(
    { from, to }: Period,
    limit: number,
    display?: string,
  ): AsyncGenerator<Listed[]> {
    const { store } = this.deps;
    requireLists(store);
    const after = { at: from, id: '' };
    const list = display ? listsOfDisplay(display).movements : MOVEMENTS;
    return pagesOf(store, [list], { after, until: to, descending: false, limit });
  }

  private async *lines(
    pages: AsyncGenerator<Listed[]>,
    writer: CsvWriter,
    selection?: Selection,
  ): AsyncGenerator<string> {
    yield writer.heading();
    for await (const page of pages) {
      const rows = await Promise.all(page.map((entry) => this.rowsOf(entry, selection)));
      yield writer.rows(rows.flat());
      // Sales come first.
      if (this.deps.lifecycle.isBusy) await sleep(GIVE_WAY_MS);
    }
  }

  private async rowsOf(entry: Listed, selection?: Selection): Promise<Row[]> {
    const { at, id, orderId } = entry;
    const summary = readSummary(entry);
    const session = await this.sessionOf(orderId, summary.sessionId);
    if (selection && !(session && selection.takes(orderId, session))) return [];
    const details = session && movementsOf(session).find((each) => each.id === id);
    return [{ ...summary, at, orderId, details }];
  }

  private async sessionOf(orderId: string, id: string): Promise<SessionRecord | undefined> {
    const { store, writer, worker } = this.deps;
    const stored = await store.load(orderId);
    try {
      return stored && writer.read(stored).sessions.find((each) => each.id === id);
    } catch (error) {
      return void worker.reportStuck(orderId, error);
    }
  }
}
