import type { Meta, StoryObj } from '@storybook/web-components-vite';
import { html } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import { waitFor } from 'storybook/test';
import 'pay-elements/elements/pay-payments';
import { ENDPOINT, type Shop } from './support/staff-server.js';

interface Args {
  shop: Shop;
}

export default {
  title: 'Elements/pay-payments',
  component: 'pay-payments',
  tags: ['autodocs'],
  parameters: {
    controls: { disable: true },
    snippet: () =>
      '<script src="/pay/pay-elements.payments.js" defer></script>\n<pay-payments token="pst_…"></pay-payments>',
  },
  render: ({ shop }, { id, globals }) =>
    html`${keyed(id, html`<pay-payments token=${shop} endpoint=${ENDPOINT} theme=${globals.theme}></pay-payments>`)}`,
} satisfies Meta<Args>;

/** Waits for each of these in turn, and presses all but the last. */
function story(shop: Shop, ...selectors: string[]): StoryObj<Args> {
  return {
    args: { shop },
    async play({ canvasElement }) {
      for (const selector of selectors) {
        const found = await waitFor(() => {
          const root = canvasElement.querySelector('pay-payments')?.shadowRoot;
          return (
            root?.querySelector<HTMLElement>(selector) ??
            Promise.reject(new Error(`No ${selector}`))
          );
        });
        if (selector !== selectors.at(-1)) found.click();
      }
    },
  };
}

export const NeedsAttention = story('busy', '.row');
export const Calm = story('calm', '.row');
export const Empty = story('empty', '.empty');
export const StillIndexing = story('indexing', '.row');
export const PaidTwice = story('duplicate', '.row', '.case');
export const Refunding = story('duplicate', '.row', '[data-id^=refund]', '.question');
export const WrongAmount = story('short', '.row', '.case');
export const Confirming = story('short', '.row', '[data-id^=confirm]', '.question');
export const Unconfirmed = story('unconfirmed', '.row', '.case');
export const FailedRefund = story('failedRefund', '.row', '.case');
export const Reversed = story('reversal', '.row', '.case');
export const AccessExpired = story('expired', '.notice');
