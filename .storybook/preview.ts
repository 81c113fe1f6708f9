import {
  setCustomElementsManifest,
  type Preview,
  type StoryContext,
} from '@storybook/web-components-vite';
import { html } from 'lit';
import 'pay-elements';
import manifest from 'pay-elements/custom-elements.json' with { type: 'json' };
import 'pay-elements/locales/ar';
import 'pay-elements/locales/pt-BR';
import '../stories/brands.css';
import type { Snippet } from '../stories/support/snippet.js';
import './preview.css';

setCustomElementsManifest(manifest);

const WCAG_22_AA = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'];

const menu = (title: string, icon: string, items: Record<string, string>): object => ({
  description: title,
  toolbar: {
    icon,
    dynamicTitle: true,
    items: Object.entries(items).map(([value, title]) => ({ value, title })),
  },
});

const screen = (name: string, width: number, height: number): object => ({
  name: `${name}, ${width}×${height}`,
  styles: { width: `${width}px`, height: `${height}px` },
});

const preview: Preview = {
  globalTypes: {
    lang: menu('Language', 'globe', {
      en: 'English',
      id: 'Bahasa Indonesia',
      ar: 'العربية',
      'pt-BR': 'Português (Brasil)',
    }),
    dir: menu('Direction', 'transfer', { language: 'As the language', rtl: 'Right to left' }),
    theme: menu('Theme', 'contrast', { light: 'Light', dark: 'Dark', auto: 'As the device' }),
    brand: menu('Brand', 'paintbrush', {
      none: 'No brand',
      roastery: 'Roastery',
      arcade: 'Arcade',
      blossom: 'Blossom',
    }),
  },
  initialGlobals: { lang: 'en', dir: 'language', theme: 'light', brand: 'none' },
  decorators: [
    (story, { globals: { lang, dir, theme, brand }, viewMode }) =>
      html`<div
        class="page ${viewMode} theme-${theme} brand-${brand}"
        lang=${lang}
        dir=${dir === 'rtl' || lang === 'ar' ? 'rtl' : 'ltr'}
      >
        ${story()}
      </div>`,
  ],
  parameters: {
    layout: 'fullscreen',
    a11y: { options: { runOnly: WCAG_22_AA } },
    docs: {
      codePanel: true,
      source: {
        type: 'dynamic',
        language: 'html',
        excludeDecorators: true,
        // What a story draws has its session as a property, which markup alone would lose.
        transform: (_drawn: string, { parameters, args, globals }: StoryContext) =>
          (parameters.snippet as Snippet)(args, globals),
      },
    },
    viewport: {
      options: {
        narrow: screen('Small phone', 320, 568),
        budget: screen('Budget phone', 360, 640),
        phone: screen('Phone', 390, 844),
        till: screen('Till', 480, 320),
        tablet: screen('Tablet', 1024, 600),
        tower: screen('Tower', 1080, 1920),
      },
    },
    options: {
      storySort: {
        order: [
          'Checkout',
          ['Playable', 'States', 'Paying steps', 'Declines', 'Stray money', 'Kiosk'],
          'Flows',
          'Elements',
        ],
      },
    },
  },
};

export default preview;
