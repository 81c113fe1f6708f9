import { ProviderError } from '../../contract/provider-errors.js';
import { PayError } from '../../protocol/errors.js';
import type { SessionView } from '../../protocol/view.js';
import { isAtProvider } from '../rules/attempt-states.js';
import { refundIn, refundsOf } from '../rules/books.js';
import { attemptOf, caseIn } from '../rules/cases.js';
import { attemptKey } from '../rules/keys.js';
import type { AttemptRecord, Draft, SessionRecord, TaskKind } from '../rules/model.js';
import { presentRefund, presentSavedMethod, presentSession } from '../rules/present.js';
import { keyOf, reserveRefund } from '../rules/refund-requests.js';
import { askAboutRefunds } from '../rules/refund-runs.js';
import {
  attemptNamed,
  currentAttempt,
  liveAttempt,
  sessionClosed,
  sessionIn,
} from '../rules/selectors.js';
import { cancelSession, requestCapture } from '../rules/sessions.js';
import { confirmByCashier, confirmCase, dismissCase } from '../rules/settling.js';
import type { Snapshot } from '../runtime/order-writer.js';
import type { SessionSnapshot } from '../runtime/orders.js';
import type { Runtime } from '../runtime/runtime.js';
import type {
  AttemptInput,
  ConfirmInput,
  CreatedSession,
  DismissInput,
  LooseRefundInput,
  LooseSessionInput,
  QrImageOptions,
  Refund,
  SavedMethod,
  Session,
  StaffRefundInput,
} from '../types.js';
import type { Checkout } from './checkout.js';
import {
  readAttemptInput,
  readConfirmInput,
  readDismissInput,
  readId,
  readQrImageOptions,
  readRefundInput,
} from './inputs/calls.js';
import { positiveMinor } from './inputs/session.js';
import { Opening } from './opening.js';
import { qrImageOf } from './qr-image.js';
import { linkOf, tokenOf } from './tokens.js';

function present({ order }: Snapshot, id: string): Session {
  return presentSession(order.orderId, sessionIn(order, id));
}

/** What a merchant's own code does with sessions and saved methods. */
export class Merchant {
  constructor(
    private readonly deps: Runtime,
    private readonly checkout: Checkout,
  ) {}

  async createSession(input: LooseSessionInput): Promise<CreatedSession> {
    const { orderId, session } = await new Opening(this.deps, this.checkout).open(input);
    const url = linkOf(this.deps.settings.publicUrl, session);
    return { ...presentSession(orderId, session), token: tokenOf(session), url };
  }

  async getSession(id: string): Promise<Session | undefined> {
    const found = await this.deps.orders.findSession(readId('id', id));
    return found && present(found, found.session.id);
  }

  async findSession(orderId: string): Promise<Session | undefined> {
    const found = await this.deps.orders.load(readId('orderId', orderId));
    const sessions = found?.order.sessions;
    const session = sessions?.find(({ paidBy }) => paidBy) ?? sessions?.at(-1);
    return found && session && present(found, session.id);
  }

  async findByAnyId(id: string, providerIds: string[]): Promise<Session | undefined> {
    const session = (await this.getSession(id)) ?? (await this.findSession(id));
    if (session) return session;
    const name = readId('id', id);
    // A shop's accounts may have ids of its own making, which each start notes.
    const noted = (await this.deps.store.readNote?.('providers'))?.split(' ') ?? [];
    for (const provider of new Set([...providerIds, ...noted])) {
      const found = await this.deps.orders.loadByKey(attemptKey(provider, name));
      const located = found && attemptNamed(found.order, provider, name);
      if (located) return present(found, located.session.id);
    }
    return undefined;
  }

  async getView(id: string): Promise<SessionView> {
    const found = await this.session(id);
    return this.deps.views.of(found, { sessionId: found.session.id });
  }

  async startAttempt(id: string, input: AttemptInput): Promise<SessionView> {
    const found = await this.session(id);
    const started = await this.checkout.start(found, readAttemptInput(input));
    return this.deps.views.of(started, { sessionId: found.session.id });
  }

  async qrImage(id: string, options?: QrImageOptions): Promise<Buffer> {
    const { method } = readQrImageOptions(options);
    const view = await (method ? this.startAttempt(id, { method }) : this.getView(id));
    // The caller would send the new session's code under the old one's amount.
    if (view.replaced) throw sessionClosed((await this.session(id)).session);
    return qrImageOf(view);
  }

  async cancel(id: string): Promise<Session> {
    const found = await this.session(id);
    const live = liveAttempt(found.session);
    const canceled = await this.change(found, cancelSession, 'cancel');
    if (!live) return present(canceled, found.session.id);
    return present(
      await this.deps.orders.afterTask(canceled, 'cancel', live.reference),
      found.session.id,
    );
  }

  async refresh(id: string): Promise<Session> {
    const found = await this.session(id);
    const { attempts, id: sessionId } = found.session;
    const references = attempts.filter(isAtProvider).map(({ reference }) => reference);
    let after: Snapshot = await this.change(found, askAboutRefunds, 'refund');
    for (const refund of refundsOf(found.session)) {
      after = await this.deps.orders.afterTask(after, 'refund', refund.id);
    }
    const { unanswered, ...asked } = await this.checkout.ask(after, references);
    // A claim stays until its money shows, whatever else the provider has answered.
    if (unanswered.every(({ doubt }) => doubt && doubt.reason !== 'no_answer')) {
      return present(asked, sessionId);
    }
    const message = 'The provider has not answered. It is asked again by itself.';
    throw new PayError('outcome_unknown', message, 503);
  }

  async confirm(id: string, input?: ConfirmInput): Promise<Session> {
    const { caseId, ...signed } = readConfirmInput(input);
    const found = await this.session(id);
    const confirmed = await this.change(found, (draft, session) =>
      caseId
        ? confirmCase(draft, session, caseId, signed)
        : confirmByCashier(draft, session, signed),
    );
    return present(confirmed, found.session.id);
  }

  async dismiss(id: string, input: DismissInput): Promise<Session> {
    const { caseId, ...signed } = readDismissInput(input);
    const found = await this.session(id);
    const rule = (draft: Draft, session: SessionRecord): void =>
      dismissCase(draft, session, caseId, signed);
    return present(await this.change(found, rule), found.session.id);
  }

  async capture(id: string): Promise<Session> {
    const found = await this.session(id);
    if (found.session.status === 'authorized') this.requireProvider(currentAttempt(found.session));
    const asked = await this.change(found, requestCapture, 'capture');
    const reference = liveAttempt(sessionIn(asked.order, found.session.id))?.reference ?? '';
    const after = await this.deps.orders.afterTask(asked, 'capture', reference);
    const session = present(after, found.session.id);
    if (session.paidAt) return session;
    if (after.error instanceof ProviderError && after.error.kind === 'refused') throw after.error;
    if (session.status !== 'authorized') {
      throw new PayError(
        'not_capturable',
        `The hold is gone, and the session is ${session.status}.`,
        409,
      );
    }
    const message =
      'The provider has not confirmed the capture. It is retried, and session.paid will tell.';
    throw new PayError('outcome_unknown', message, 503, undefined, { cause: after.error });
  }

  async refund(
    id: string,
    input: LooseRefundInput | StaffRefundInput,
  ): Promise<Session & { refund: Refund }> {
    const { idempotencyKey: key, amount: given, outside, ...rest } = readRefundInput(input);
    const found = await this.session(id);
    const { session } = found;
    const about = rest.caseId === undefined ? undefined : caseIn(session, rest.caseId);
    const { currency } = about ?? session;
    const amount = given === undefined ? undefined : positiveMinor(given, currency);
    const wanted = { ...rest, key, amount, outside: outside?.reference };
    const asked = { ...wanted, key: keyOf(session, wanted) };
    const isRepeat = refundsOf(session).some((refund) => refund.key === asked.key);
    if (!isRepeat && !outside && (about || session.status === 'paid')) {
      this.requireProvider(about ? attemptOf(session, about) : currentAttempt(session));
    }
    const reserved = await this.change(
      found,
      (draft, latest) => reserveRefund(draft, latest, asked).id,
      'refund',
    );
    const after = await this.deps.orders.afterTask(reserved, 'refund', reserved.result);
    const { refund, payment } = refundIn(after.order, reserved.result);
    if (refund.status === 'failed' && payment.reversedAt !== undefined) {
      const message = 'The bank has taken this payment back, so the refund was not made.';
      throw new PayError('not_refundable', message, 409);
    }
    if (refund.status === 'failed') {
      const cause = after.error instanceof ProviderError ? ` ${after.error.message}` : '';
      const message = `The provider refused this refund.${cause} To try again, use a new idempotencyKey.`;
      throw new PayError('refund_refused', message, 422, undefined, {
        cause: after.error,
        field: 'idempotencyKey',
      });
    }
    return { ...present(after, found.session.id), refund: presentRefund(refund, currency) };
  }

  async listSavedMethods(customerId: string): Promise<SavedMethod[]> {
    const owned = await this.deps.savedMethods.of(readId('customerId', customerId));
    return owned
      .filter(({ provider }) => this.deps.gateway.provider(provider))
      .map(presentSavedMethod);
  }

  async removeSavedMethod(customerId: string, id: string): Promise<boolean> {
    const wanted = readId('id', id);
    const owned = await this.deps.savedMethods.of(readId('customerId', customerId));
    const saved = owned.find((each) => each.id === wanted);
    if (!saved) return false;
    // The provider goes first: if it fails, the token is still here for another try.
    if (this.deps.gateway.provider(saved.provider)) {
      await this.deps.gateway.call(saved.provider, async (provider, call) =>
        provider.removeSavedMethod?.(saved, call),
      );
    }
    await this.deps.savedMethods.remove(saved.id);
    return true;
  }

  async chargeSavedMethod(id: string, input: LooseSessionInput): Promise<CreatedSession> {
    const method = readId('id', id);
    const owned = await this.listSavedMethods(readId('customer.id', input?.customer?.id));
    if (!owned.some((saved) => saved.id === method)) {
      const message =
        'This customer has no such saved method. List their saved methods, and take an id from there.';
      throw new PayError('saved_method_not_found', message, 404);
    }
    const { token, url, ...created } = await this.createSession({ ...input, methods: [method] });
    try {
      await this.checkout.start(await this.session(created.id), { method }, { offSession: true });
    } catch (error) {
      // A repeat for an order that has been charged is answered, not charged again.
      if (!(error instanceof PayError) || error.code !== 'session_closed') throw error;
    }
    let after: Snapshot = await this.session(created.id);
    const live = liveAttempt(sessionIn(after.order, created.id));
    if (live) after = await this.deps.orders.afterTask(after, 'capture', live.reference);
    return { ...present(after, created.id), token, url };
  }

  /** Nothing is promised that only a provider which has gone could do. */
  private requireProvider(attempt?: AttemptRecord): void {
    const id = attempt?.provider;
    if (!id || this.deps.gateway.provider(id)) return;
    const { retiredProviders } = this.deps.settings.names;
    const message = `This money is with ${id}, which is no longer set up. Put it in ${retiredProviders}, or use its dashboard.`;
    throw new PayError('unknown_provider', message, 409, undefined, { option: 'retiredProviders' });
  }

  session(id: string): Promise<SessionSnapshot> {
    return this.deps.orders.session(readId('id', id));
  }

  private change<Result>(
    { stored, session }: SessionSnapshot,
    rule: (draft: Draft, session: SessionRecord) => Result,
    waitFor?: TaskKind,
  ): Promise<Snapshot & { result: Result }> {
    return this.deps.worker.change(
      stored,
      (draft) => rule(draft, sessionIn(draft.order, session.id)),
      { waitFor: waitFor && [waitFor] },
    );
  }
}
