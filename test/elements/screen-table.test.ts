import { expect } from 'chai';
import 'pay-elements';
import { all, mount } from './support/dom.js';
import { brokenRules, readScreen } from './support/screen-rules.js';
import { NOW, STATUSES, TYPES, views } from './support/views.js';

const fault = (code: string) => ({ code, message: code });
const CONNECTIONS = [
  { connection: 'live' },
  { connection: 'live', starting: 'gopay' },
  { connection: 'live', error: fault('network') },
  { connection: 'live', error: fault('outcome_unknown') },
  { connection: 'live', error: fault('too_many_attempts') },
  { connection: 'offline', error: fault('network') },
];

const states = (type: keyof typeof TYPES, status: string) =>
  [...views(type, status)].flatMap((view) => CONNECTIONS.map((each) => ({ view, ...each })));

/** A connection that stands still in whichever state the test puts it. */
function stillConnection() {
  const listeners = new Set<any>();
  const connection: any = {
    state: { connection: 'connecting' },
    subscribe: (listener: any) => (listeners.add(listener), () => listeners.delete(listener)),
    start: async () => {},
    refresh: async () => {},
    now: () => NOW,
    async show(state: object) {
      connection.state = state;
      listeners.forEach((listener) => listener(state));
      for (let due; (due = all('*').find((element) => element.isUpdatePending));) {
        await due.updateComplete;
      }
    },
  };
  return connection;
}

describe('every combination of session, attempt, money and connection', () => {
  const FOR_SAVING = ['open', 'saved', 'expired', 'canceled'];
  for (const [type, place] of [['pay'], ['hold'], ['save'], ['pay', 'kiosk']] as const) {
    for (const status of type === 'save' ? FOR_SAVING : STATUSES) {
      it(`keeps the rules in a ${status} session that is to ${type} ${place ? 'at a till' : 'online'}`, async () => {
        const element = mount(`<pay-checkout ${place ?? ''} idle-after="0">`);
        const connection = (element.connection = stillConnection());
        await element.updateComplete;
        const broken: string[] = [];
        for (const state of states(type, status)) {
          await connection.show(state);
          const screen = readScreen(element);
          expect(screen.words).to.not.equal('');
          for (const rule of brokenRules(screen, state.view, { till: !!place })) {
            broken.push(`${rule}: "${screen.words}" in ${JSON.stringify(state)}`);
          }
        }
        expect(broken.slice(0, 2)).to.eql([]);
      });
    }
  }
});
