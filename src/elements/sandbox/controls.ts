import { html, type TemplateResult } from 'lit';
import { endpointOf } from '../../client/connect.js';
import type { SharedSession } from '../session/shared-session.js';
import { loadScript } from '../widgets/load-script.js';

let asked = false;

/** The buttons to pay and to fail. Their code comes from a server on simulators, and only then. */
export function sandboxControls({ view, phase, connection }: SharedSession): TemplateResult | '' {
  const endpoint = view?.sandbox && endpointOf(connection);
  if (typeof endpoint !== 'string') return '';
  if (!asked) {
    asked = true;
    const find = (): unknown => customElements.get('pay-sandbox');
    loadScript(`${endpoint}/pay-elements.sandbox.js`, find).catch(console.error);
  }
  if (phase !== 'action') return '';
  return html`<pay-sandbox endpoint=${endpoint} session=${view!.id}></pay-sandbox>`;
}
