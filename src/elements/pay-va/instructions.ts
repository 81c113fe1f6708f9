import type { TemplateResult } from 'lit';
import { en } from '../../locales/en.js';
import { id } from '../../locales/id.js';
import type { ChannelSteps, PayingSteps } from '../../protocol/steps.js';
import { html } from '../base/html.js';
import { directionOf, type Localizer } from '../base/localizer.js';
import { icon, ICONS, withNumbers } from '../base/templates.js';

export type GeneralSteps = 'vaSteps' | 'billSteps' | 'retailSteps';

/** The buyer's own tag, else its base language, else English, else the first. */
function nearestLanguage({ languages }: PayingSteps, lang: string): string | undefined {
  const tags = Object.keys(languages);
  return [lang, lang.split('-')[0]!, 'en'].find((tag) => tags.includes(tag)) ?? tags[0];
}

const renderList = ({ steps, note }: Pick<ChannelSteps, 'steps' | 'note'>): TemplateResult =>
  html`<ol>
      ${steps.map((step) => html`<li>${withNumbers(step)}</li>`)}
    </ol>
    ${note ? html`<p class="note">${withNumbers(note)}</p>` : ''}`;

/** The server's steps for each channel, and the general lines where those do not suffice. */
export function renderInstructions(
  text: Localizer,
  name: string,
  general: GeneralSteps,
  steps?: PayingSteps,
): TemplateResult {
  const lang = steps && nearestLanguage(steps, text.lang);
  const channels = lang ? steps.languages[lang]! : [];
  // A merchant's own lines stay, and so do those in a language that the server may lack.
  const areBuiltIn = [en[general], id[general]].includes(text.find(general)!);
  const showsGeneral = !channels.length || !areBuiltIn;
  const isSole = channels.length === 1 && !showsGeneral;
  const isForeign = lang && !text.lang.startsWith(lang);
  const excuse = isForeign && lang === 'en' && text.spoken('stepsInEnglish');
  const renderChannel = (channel: ChannelSteps, index: number): TemplateResult => {
    const title = isForeign && text.spoken(`channel_${channel.channel}`);
    return html`<details part="channel" ?open=${!index && !showsGeneral}>
      <summary lang=${title ? text.lang : lang!} dir=${text.dir}>
        <span>${title || channel.title}</span>${icon(ICONS.down)}
      </summary>
      ${renderList(channel)}
    </details>`;
  };
  return html`<h2>${text.t('howToPay', name)}</h2>
    ${showsGeneral ? renderList({ steps: text.t(general, name).split('\n') }) : ''}
    ${excuse ? html`<p class="note">${excuse}</p>` : ''}
    ${
      lang
        ? html`<div lang=${lang} dir=${directionOf(lang)}>
            ${isSole ? renderList(channels[0]!) : channels.map(renderChannel)}
          </div>`
        : ''
    }`;
}
