import { waitFor } from 'storybook/test';
import type { Story } from './story.js';

function queryDeep(root: ParentNode, selector: string): HTMLElement | undefined {
  for (const element of root.querySelectorAll<HTMLElement>('*')) {
    const found = element.matches(selector)
      ? element
      : element.shadowRoot && queryDeep(element.shadowRoot, selector);
    if (found) return found;
  }
}

type Step = (find: (selector: string) => Promise<HTMLElement>) => Promise<unknown>;

export const see =
  (selector: string): Step =>
  (find) =>
    find(selector);
export const press =
  (selector: string): Step =>
  async (find) =>
    (await find(selector)).click();
export const pick = (method: string): Step => press(`[part~=method][value=${method}]`);

/** A play function. It goes by selectors and not by text, so that it works in every language. */
export const steps =
  (...list: Step[]): Story['play'] =>
  async ({ canvasElement }) => {
    const find = (selector: string): Promise<HTMLElement> =>
      waitFor(
        () => {
          const element = queryDeep(canvasElement, selector);
          if (!element) throw new Error(`Nothing matches ${selector}.`);
          return element;
        },
        { timeout: 20_000 },
      );
    for (const step of list) await step(find);
  };
