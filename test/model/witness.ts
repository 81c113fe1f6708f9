import type { AttemptRequest, Provider, ProviderAttempt } from 'pay-elements/server';

const HARMLESS_WAIT_MS = 90_000;
const MIDTRANS_CHECK_INTERVAL_MS = 10_000;

/** Stands between the servers and their providers, and notes each call that breaks a rule. */
export class Witness {
  private readonly created = new Set<string>();
  /** Calls to create whose outcome the servers have not been told. */
  private readonly unsettled = new Map<string, AttemptRequest>();
  /** References that a webhook has proved something about. */
  private readonly proven = new Set<string>();
  /** By id: the refunds that were sent and not refused. */
  private readonly refunds = new Map<string, { reference: string; amount: number }>();
  private readonly reversed = new Set<string>();
  private readonly askedLast = new Set<string>();
  private readonly edited = new Set<string>();
  private readonly lastCheck = new Map<string, number>();
  private readonly lastConfirmation = new Map<string, number>();

  constructor(
    private readonly require: (holds: unknown, rule: string) => void,
    private readonly isStored: (orderId: string, reference: string) => Promise<boolean>,
  ) {}

  /** The shop may then take another payment, whatever is in doubt. */
  noteCancel(orderId: string) {
    for (const [reference, each] of this.unsettled) {
      if (each.orderId === orderId && each.method === 'ovo') this.unsettled.delete(reference);
    }
  }

  /** An edit asks the provider at once, whatever was asked just before. */
  noteEdit(orderId: string) {
    this.edited.add(orderId);
  }

  noteFailedRefund(id: string) {
    this.refunds.delete(id);
  }

  /** Called between turns, when no refund is on its way from the store to a provider. */
  noteReversal(reference: string) {
    this.reversed.add(reference);
  }

  watch(provider: Provider): Provider {
    return {
      ...provider,
      create: async (request, call) => {
        const { reference, orderId } = request;
        this.require(!this.created.has(reference), 'rule 3: each attempt has its own reference');
        this.require(
          await this.isStored(orderId, reference),
          'rule 3: the reference is stored first',
        );
        this.require(!this.isInDoubt(request, call.now), 'rule 6: an unknown outcome is looked up');
        this.created.add(reference);
        return provider.create(request, call).catch((error) => {
          if (error.kind === 'unknown') this.unsettled.set(reference, request);
          throw error;
        });
      },
      refund: async (attempt, refund, call) => {
        const { reference } = attempt;
        this.require(!this.reversed.has(reference), 'nothing is refunded after a chargeback');
        this.refunds.set(refund.id, { reference, amount: +refund.amount });
        const own = [...this.refunds.values()].filter((each) => each.reference === reference);
        const asked = own.reduce((sum, { amount }) => sum + amount, 0);
        this.require(asked <= +attempt.amount, 'no more is asked back than was paid');
        return provider.refund!(attempt, refund, call).catch((error) => {
          if (error.kind === 'refused') this.refunds.delete(refund.id);
          throw error;
        });
      },
      webhook: async (delivery, now) => {
        const notices = await provider.webhook!(delivery, now);
        for (const { confirmed, reference } of notices) if (confirmed) this.proven.add(reference);
        return notices;
      },
      status: async (attempt, call, hint) => {
        const { reference } = attempt;
        if (provider.id === 'midtrans' && !this.edited.has(attempt.orderId))
          this.noteCheck(
            reference,
            call.now,
            hint !== undefined || this.isLastQuestion(attempt, call.now),
          );
        const outcome = await provider.status(attempt, call, hint);
        if (outcome.status !== 'unknown' || attempt.method !== 'ovo')
          this.unsettled.delete(reference);
        return outcome;
      },
    };
  }

  /** OVO may have charged the buyer. Other methods cannot have, and block only for a while. */
  private isInDoubt({ orderId, sessionId }: AttemptRequest, now: number) {
    const unproven = [...this.unsettled.values()].filter(
      (each) => !this.proven.has(each.reference),
    );
    return unproven.some((earlier) =>
      earlier.method === 'ovo'
        ? earlier.orderId === orderId
        : earlier.sessionId === sessionId && now < earlier.createdAt + HARMLESS_WAIT_MS,
    );
  }

  /** Expiry asks once, whatever was asked just before. */
  private isLastQuestion({ reference, sessionExpiresAt }: ProviderAttempt, now: number) {
    if (now < sessionExpiresAt! || this.askedLast.has(reference)) return false;
    return this.askedLast.add(reference) && true;
  }

  /** Only a call that confirms a webhook carries a hint, though its second try may go without. */
  private noteCheck(reference: string, now: number, hinted: boolean) {
    if (hinted) this.lastConfirmation.set(reference, now);
    if (this.lastConfirmation.get(reference) === now) return;
    const since = now - (this.lastCheck.get(reference) ?? 0);
    this.require(since >= MIDTRANS_CHECK_INTERVAL_MS, 'Midtrans is asked at most once in 10 s');
    this.lastCheck.set(reference, now);
  }
}
