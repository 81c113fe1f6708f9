import type { StaffPayment } from '../../protocol/staff.js';
import type { Desk } from './desk.js';
import type { Question } from './question.js';
import type { Voice } from './voice.js';

/** What the screens draw from, and what they can ask the element to do. */
export interface Scene {
  desk: Desk;
  voice: Voice;
  /** What is being asked before something is done. */
  question?: Question;
  /** How the last action ended. */
  outcome?: { text: string; isBad?: boolean };
  open(payment?: StaffPayment): void;
  ask(question?: Question): void;
  /** Does what the question asks. */
  answer(): void;
  redraw(): void;
}
