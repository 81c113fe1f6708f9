import { ContextProvider } from '@lit/context';
import { html, type TemplateResult } from 'lit';
import { sessionContext } from '../session/context.js';
import { PayElement } from '../base/pay-element.js';
import type { Duty } from '../session/shared-session.js';

/**
 * @summary Provides a session to the elements inside it, for a layout of your own.
 * @tag pay-session
 *
 * @slot - Your layout, with any of the other elements in it.
 */
export class PaySession extends PayElement {
  protected readonly duty: Duty = 'session';
  private readonly provider = new ContextProvider(this, { context: sessionContext });

  protected override willUpdate(): void {
    super.willUpdate();
    this.provider.setValue(this.session.connection);
  }

  protected override renderFrame(): TemplateResult {
    return html`<slot></slot>`;
  }
}
