import type { Meta, StoryObj } from '@storybook/web-components-vite';
import { nothing } from 'lit';
import { unsafeHTML } from 'lit/directives/unsafe-html.js';
import { html, unsafeStatic } from 'lit/static-html.js';
import type { Strings, Tokenize } from 'pay-elements';
import { action } from 'storybook/actions';
import { argTypesOf } from './arg-types.js';
import { mockControls } from './mock-controls.js';
import { elementSnippet, tokensIn } from './snippet.js';
import { withSession, type SessionArgs } from './session.js';

export interface Args extends SessionArgs {
  playable?: boolean;
  /** HTML for the element's slots. */
  children?: string;
  open?: boolean;
  logos?: string;
  kiosk?: boolean;
  chime?: boolean;
  speak?: boolean;
  'idle-after'?: number;
  'auto-start'?: boolean;
  method?: string;
  payload?: string;
  strings?: Partial<Strings>;
  tokenize?: Tokenize;
  /** Leaves the element with no session at all. */
  unbound?: boolean;
}

export type Story = StoryObj<Args>;

function log(event: Event): void {
  // The mock's addresses lead nowhere, so the story stays on its page.
  if (event.type === 'pay-navigate') event.preventDefault();
  action(event.type)((event as CustomEvent).detail);
}

/** What the stories of one element share: its mock session, its controls and its event log. */
export function elementMeta(tag: string, args: Args = {}): Meta<Args> {
  const element = unsafeStatic(tag);
  return {
    component: tag,
    args: {
      amount: 150000,
      methods: ['qris', 'gopay', 'shopeepay', 'ovo', 'va_bca', 'va_mandiri', 'alfamart'],
      playable: false,
      ...args,
    },
    argTypes: argTypesOf(tag),
    parameters: { snippet: elementSnippet(tag) },
    render: (args, { globals }) =>
      html`${withSession(
        args,
        (session) =>
          html`<${element}
              theme=${globals.theme}
              style=${tokensIn(args) || nothing}
              ?open=${args.open}
              logos=${args.logos || nothing}
              ?kiosk=${args.kiosk}
              ?chime=${args.chime}
              ?speak=${args.speak}
              ?auto-start=${args['auto-start']}
              idle-after=${args['idle-after'] ?? nothing}
              method=${args.method || nothing}
              payload=${args.payload || nothing}
              strings=${args.strings ? JSON.stringify(args.strings) : nothing}
              .connection=${args.unbound ? undefined : session}
              .tokenize=${args.tokenize}
              @pay-ready=${log}
              @pay-select=${log}
              @pay-close=${log}
              @pay-change=${log}
              @pay-action=${log}
              @pay-success=${log}
              @pay-expire=${log}
              @pay-error=${log}
              @pay-navigate=${log}
              @stand-in-paid=${() => session.pay()}
            >${unsafeHTML(args.children)}</${element}>
            ${args.playable ? mockControls(session) : nothing}`,
      )}`,
  };
}
