import { Directive, directive } from 'lit/directive.js';
import type { MethodView } from 'pay-elements';
import { mockSession, type MockOptions, type MockSession } from 'pay-elements/mock';

export type SessionArgs = Pick<MockOptions, 'amount' | 'description' | 'attempt' | 'status'> & {
  methods?: string[];
  /** Methods that a returning buyer has saved. They come first. */
  saved?: MethodView[];
  /** Any other option of `mockSession`. */
  mock?: MockOptions;
  /** Code that plays `session` forward. It is text, so that the story runs the very lines it shows. */
  setup?: string;
};

export function optionsOf(args: SessionArgs): MockOptions {
  const { amount, description, attempt, status, methods, saved = [], mock } = args;
  const offered = [...saved, ...(methods ?? [])];
  // The controls may name an attempt whose method is not ticked.
  if (attempt && !offered.some((method) => ((method as MethodView).id ?? method) === attempt)) {
    offered.push(attempt);
  }
  return { amount, description, attempt, status, methods: offered, latencyMs: 400, ...mock };
}

/** Keeps one session while the story is redrawn, so that the toolbar does not start it over. */
class WithSession extends Directive {
  private key?: string;
  private session?: MockSession;

  render(args: SessionArgs, draw: (session: MockSession) => unknown): unknown {
    const options = optionsOf(args);
    const key = JSON.stringify(options);
    if (!this.session || key !== this.key) {
      this.session = mockSession(options);
      this.key = key;
      new Function('session', args.setup ?? '')(this.session);
    }
    return draw(this.session);
  }
}

export const withSession = directive(WithSession);
