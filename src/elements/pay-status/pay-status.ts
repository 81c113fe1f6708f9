import type { CSSResultGroup, TemplateResult } from 'lit';
import { baseStyles } from '../base/base.styles.js';
import { html } from '../base/html.js';
import { PayElement } from '../base/pay-element.js';
import { renderEnding } from '../screens/ending.js';
import { reflectStatus } from '../session/reflect-status.js';
import type { Duty } from '../session/shared-session.js';
import { EMBLEMS, icon } from '../base/templates.js';
import { statusStyles } from './pay-status.styles.js';

/**
 * @summary Shows the live state of a session: one line while it is open, then its outcome or receipt.
 * @tag pay-status
 *
 * @attr {string} status - Set by the element: the session's status, once it is known.
 *
 * @csspart base - The card.
 * @csspart line - The line shown while the session is open.
 * @csspart message - An outcome or another whole-screen message.
 * @csspart icon - The message's icon.
 * @csspart heading - The screen's heading.
 * @csspart hint - The line that says what to do.
 * @csspart notice - A warning or an error above the screen.
 * @csspart receipt - The facts of a payment that was made.
 * @csspart print-button - The button that prints.
 * @csspart button - Every button and link.
 * @csspart return-link - The link to the session's `returnUrl`.
 * @csspart amount - The amount paid.
 * @csspart fee - The line that names a fee which the provider adds.
 */
export class PayStatus extends PayElement {
  static override styles: CSSResultGroup = [baseStyles, statusStyles];

  protected readonly duty: Duty = 'status';

  protected override willUpdate(): void {
    super.willUpdate();
    reflectStatus(this);
  }

  protected override renderContent(): TemplateResult {
    const { text, session } = this;
    const { standsAlone, phase, tone, heading, hint } = session.screen;
    if (standsAlone) return renderEnding(this.scene);
    // A picker gives the cause itself.
    const label = phase === 'failed' && !session.first('picker') ? hint : heading;
    return html`<p class="line ${tone}" part="line">
      ${icon(EMBLEMS[tone])}<span>${label(text)}</span>
    </p>`;
  }
}
