import type { Queue } from '../../rules/queues.js';
import type { Paced } from '../allowance.js';
import type { Base } from '../base.js';
import type { Gateway } from '../gateway.js';

const LANE_WIDTH = 128;

/** A task's place in its lane. Both methods are safe to repeat. */
export interface Seat {
  /** Its first call is about to be counted by the allowance itself. */
  call(): void;
  leave(): void;
}

interface Lane {
  seated: Set<Seat>;
  yetToCall: Set<Seat>;
}

/** Each provider and `onEvent` has a lane of its own, so that a slow one holds up no other. */
export class Lanes {
  private readonly lanes = new Map<string, Lane>();

  constructor(private readonly deps: Base & { gateway: Gateway }) {}

  private laneOf({ kind, provider }: Queue): Lane {
    const key = provider ? `provider ${provider}` : kind;
    const lane = this.lanes.get(key) ?? { seated: new Set(), yetToCall: new Set() };
    this.lanes.set(key, lane);
    return lane;
  }

  /** How many more of the queue's tasks may start now. */
  room(queue: Queue): number {
    const { kind, provider } = queue;
    if (!provider && !this.deps.settings.onEvent) return 0;
    const { seated, yetToCall } = this.laneOf(queue);
    // Confirming runs even if its call is refused, since the buyer and the shop must hear of that.
    const isPaced = provider && kind !== 'confirming';
    const allowance = isPaced ? this.deps.gateway.allowance(provider) : undefined;
    const allowed = allowance?.room(kind as Paced);
    return Math.max(0, Math.min(LANE_WIDTH - seated.size, (allowed ?? Infinity) - yetToCall.size));
  }

  seat(queue: Queue): Seat {
    const { seated, yetToCall } = this.laneOf(queue);
    const seat: Seat = {
      call: () => yetToCall.delete(seat),
      leave: () => [seated, yetToCall].forEach((seats) => seats.delete(seat)),
    };
    seated.add(seat);
    yetToCall.add(seat);
    return seat;
  }
}
