// The entry of dist/pay-elements.sandbox.js. It does without Lit, which the page has its own copy of.
import type { ErrorBody } from '../../protocol/view.js';
import { addStyles } from '../base/add-styles.js';

// In the flow below the card, so that it covers nothing.
const STYLES = `
  :host { display: flow-root }
  :host([kiosk]) { position: fixed; right: 8px; bottom: 0; z-index: 2 }
  div { display: flex; flex-wrap: wrap; align-items: center; gap: 0 8px; padding: 6px 6px 6px 14px;
    border-radius: 12px; background: #ffd666; color: #3d2c00; box-shadow: 0 2px 10px #0003;
    font: 600 14px/1.3 system-ui, sans-serif; margin: 8px 0 }
  span { flex: 1 }
  button { min-height: 36px; padding: 0 12px; border: 1px solid #3d2c00; border-radius: 8px;
    background: none; color: inherit; font: inherit; cursor: pointer }
  button:first-of-type { background: #3d2c00; color: #fff }
  button:focus-visible { outline: 2px solid #3d2c00; outline-offset: 2px }
  [aria-busy=true] button { opacity: .6; cursor: progress }
  output { flex-basis: 100%; font-weight: 400 }
  output:not(:empty) { padding: 6px 0 2px }
  @media print { :host { display: none } }`;

function make(tag: string, text: string = ''): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent: text });
}

/** For developers, and so in English alone. */
class SandboxBar extends HTMLElement {
  private readonly bar = make('div');
  private readonly problem = make('output');

  constructor() {
    super();
    const { bar, problem } = this;
    Object.assign(bar, { lang: 'en', dir: 'ltr' });
    const buttons = [this.button('pay', 'Simulate payment'), this.button('fail', 'Fail')];
    bar.append(make('span', 'Sandbox'), ...buttons, problem);
    this.attachShadow({ mode: 'open' }).append(bar);
  }

  connectedCallback(): void {
    addStyles(this.shadowRoot!, STYLES);
    // A kiosk's card fills the screen, and leaves no room below it.
    this.toggleAttribute('kiosk', !!(this.getRootNode() as ShadowRoot).host?.hasAttribute('kiosk'));
  }

  private button(act: string, label: string): HTMLElement {
    return Object.assign(make('button', label), { onclick: () => this.settle(act) });
  }

  private async settle(act: string): Promise<void> {
    const { bar, problem } = this;
    if (bar.hasAttribute('aria-busy')) return;
    bar.setAttribute('aria-busy', 'true');
    problem.textContent = '';
    const url = `${this.getAttribute('endpoint')}/sandbox/${act}/${this.getAttribute('session')}`;
    try {
      const response = await fetch(url, { method: 'POST' });
      if (!response.ok) problem.textContent = ((await response.json()) as ErrorBody).error.message;
    } catch {
      problem.textContent = `No answer came from ${url}. Is the server running?`;
    }
    bar.removeAttribute('aria-busy');
  }
}

if (!customElements.get('pay-sandbox')) customElements.define('pay-sandbox', SandboxBar);
