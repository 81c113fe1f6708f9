import type { StorybookConfig } from '@storybook/web-components-vite';
import { mergeConfig } from 'vite';

const config: StorybookConfig = {
  framework: '@storybook/web-components-vite',
  stories: ['../stories/*.stories.ts'],
  addons: ['@storybook/addon-docs', '@storybook/addon-a11y'],
  staticDirs: [{ from: '../stories/stand-ins', to: '/stand-ins' }],
  core: { disableTelemetry: true, disableWhatsNewNotifications: true },
  features: { backgrounds: false, sidebarOnboardingChecklist: false },
  // Storybook's renderer imports this, and would otherwise load a second copy of Lit for it.
  viteFinal: (vite) =>
    mergeConfig(vite, { optimizeDeps: { include: ['lit/directive-helpers.js'] } }),
};

export default config;
