import { StaffApi, type StaffFailure } from '../../client/staff.js';
import type { PaymentPage, StaffOverview, StaffPayment } from '../../protocol/staff.js';

const PAGE = 25;
const MAX_PAGE = 200;
/** A busy shop has news all the time. */
const RELOAD_GAP_MS = 1500;
/** A cashier has a customer waiting. It keeps within a token's 300 requests a minute. */
const TILL_RELOAD_GAP_MS = 500;
/** No stream tells of a display that has gone silent. */
const DEVICE_CHECK_MS = 2500;

export interface Filter {
  q?: string;
  status?: string;
  method?: string;
  from?: string;
  to?: string;
  hasCases?: boolean;
}

export const isFiltered = (filter: Filter): boolean => Object.values(filter).some(Boolean);

export const isBackwards = ({ from, to }: Filter): boolean => !!from && !!to && to < from;

/** What the server has said to one token, kept current. It knows nothing of how that is drawn. */
export class Desk {
  readonly api: StaffApi;
  overview?: StaffOverview;
  filter: Filter = {};
  /** Absent while the first page for a new filter loads. */
  list?: PaymentPage;
  /** The one that is open. It has a story once it has been read by itself. */
  payment?: StaffPayment;
  /** Why the last read failed. */
  trouble?: StaffFailure['code'];
  private following?: AbortController;
  private deviceCheck?: ReturnType<typeof setTimeout>;
  private reloading: 'idle' | 'running' | 'again' = 'idle';
  /** Grows when the user goes elsewhere or changes something, which outdates the reads under way. */
  private turn = 0;

  constructor(
    endpoint: string,
    token: string,
    private readonly onChange: () => void,
  ) {
    this.api = new StaffApi(endpoint, token);
  }

  get isRefused(): boolean {
    return this.trouble === 'invalid_token' || this.trouble === 'token_expired';
  }

  start(): void {
    if (this.following || this.isRefused) return;
    this.following = new AbortController();
    void this.reloadSoon();
    void this.api.follow(() => void this.reloadSoon(), this.following.signal);
  }

  stop(): void {
    this.following?.abort();
    this.following = undefined;
    clearTimeout(this.deviceCheck);
  }

  search(filter: Filter): Promise<void> {
    this.filter = filter;
    this.list = undefined;
    return this.goOn();
  }

  open(payment?: StaffPayment): Promise<void> {
    this.payment = payment;
    return this.goOn();
  }

  async showMore(): Promise<void> {
    const { list, filter } = this;
    this.turn += 1;
    await this.load(async () => {
      const page = await this.api.read<PaymentPage>('payments', { ...filter, cursor: list?.next });
      return { list: { ...page, payments: [...list!.payments, ...page.payments] } };
    });
  }

  /** Takes note of a failure that says the token is no longer good. */
  noteFailure({ code }: StaffFailure): void {
    if (code !== 'invalid_token' && code !== 'token_expired') return;
    // Whoever finds the screen later must not find the buyers' details on it.
    Object.assign(this, {
      trouble: code,
      overview: undefined,
      list: undefined,
      payment: undefined,
    });
    this.stop();
    this.onChange();
  }

  private goOn(): Promise<void> {
    this.turn += 1;
    this.onChange();
    return this.reload();
  }

  private async reloadSoon(): Promise<void> {
    if (this.reloading !== 'idle') return void (this.reloading = 'again');
    do {
      this.reloading = 'running';
      await this.reload();
      const gapMs = this.overview?.till && !this.trouble ? TILL_RELOAD_GAP_MS : RELOAD_GAP_MS;
      await new Promise((resolve) => setTimeout(resolve, gapMs));
    } while (this.following && (this.reloading !== 'running' || this.trouble));
    this.reloading = 'idle';
    clearTimeout(this.deviceCheck);
    if (!this.following || !this.overview?.till?.device) return;
    this.deviceCheck = setTimeout(() => this.reloadSoon(), DEVICE_CHECK_MS);
  }

  private reload(): Promise<void> {
    const { api, payment } = this;
    return this.load(async () => {
      const [overview, shown] = await Promise.all([
        // A cashier is told of money whichever screen is open.
        payment && !this.overview?.till ? this.overview : api.read<StaffOverview>('overview'),
        payment
          ? api
              .read<StaffPayment>('payment', { id: payment.id })
              .then((read) => ({ payment: read }))
          : this.readList().then((list) => ({ list })),
      ]);
      return { overview, ...shown };
    });
  }

  /** As many rows as are shown. Past the longest page, the rest stay as they were. */
  private async readList(): Promise<PaymentPage> {
    const { list, filter } = this;
    if (isBackwards(filter)) return { payments: [], complete: true };
    const shown = list?.payments ?? [];
    const limit = Math.min(Math.max(shown.length, PAGE), MAX_PAGE);
    const page = await this.api.read<PaymentPage>('payments', { ...filter, limit });
    const reached = shown.findIndex(({ id }) => id === page.payments[limit - 1]?.id);
    if (shown.length <= limit || reached < 0) return page;
    return { ...page, next: list!.next, payments: [...page.payments, ...shown.slice(reached + 1)] };
  }

  private async load(
    read: () => Promise<Partial<Pick<Desk, 'overview' | 'list' | 'payment'>>>,
  ): Promise<void> {
    const { turn } = this;
    try {
      const news = await read();
      if (turn === this.turn && !this.isRefused) Object.assign(this, news, { trouble: undefined });
    } catch (error) {
      const failure = error as StaffFailure;
      if (turn === this.turn && !this.isRefused) this.trouble = failure.code;
      this.noteFailure(failure);
    }
    this.onChange();
  }
}
