import type { Meta } from '@storybook/web-components-vite';
import { elementMeta, type Args, type Story } from './support/story.js';

export default { ...elementMeta('pay-checkout'), title: 'Languages' } satisfies Meta<Args>;

export const Indonesian: Story = { args: { attempt: 'qris' }, globals: { lang: 'id' } };
export const Arabic: Story = { globals: { lang: 'ar' } };
/** The page runs right to left, and the number stays left to right. */
export const ArabicWithANumber: Story = { args: { attempt: 'va_bca' }, globals: { lang: 'ar' } };
export const ArabicWithDollars: Story = {
  args: { amount: 36.5, methods: ['card'], attempt: 'card', mock: { currency: 'USD' } },
  globals: { lang: 'ar' },
};
export const BrazilianPortuguese: Story = {
  args: { amount: 149.9, methods: ['card'], attempt: 'card', mock: { currency: 'BRL' } },
  globals: { lang: 'pt-BR' },
};
