import { addStyles } from '../base/add-styles.js';

function focusedElement(root: DocumentOrShadowRoot): Element | null {
  const element = root.activeElement;
  return (element?.shadowRoot && focusedElement(element.shadowRoot)) ?? element;
}

/** Keeps the page from scrolling. Not with inline styles, which a shop's own modal also sets. */
function holdStill(page: Document): () => void {
  const root = page.documentElement;
  // The window takes the body's overflow only while the root has none. Giving the root one would
  // make the body scroll by itself, from the top.
  const owner = getComputedStyle(root).overflow === 'visible' ? 'body' : 'html';
  // The scroll bar's room is kept, or the page would shift sideways.
  const hasBar = root.clientWidth < page.defaultView!.innerWidth;
  const gutter = hasBar ? 'html{scrollbar-gutter:stable}' : '';
  return addStyles(page, `${owner}{overflow:hidden!important}${gutter}`);
}

/** Shows the dialog over a page that stays still. Gives the way to put everything back. */
export function showModal(dialog: HTMLDialogElement): () => void {
  const page = dialog.ownerDocument;
  const opener = focusedElement(page) as HTMLElement | null;
  const release = holdStill(page);

  // Safari before 15.4 has no dialogs. There it is a box over the page, which holds no focus.
  dialog.showModal?.();
  dialog.toggleAttribute('open', true);
  // What the arrow keys scroll, and not the close button, which a held Enter key would press.
  dialog.querySelector<HTMLElement>('.body')?.focus();

  return () => {
    dialog.close?.();
    dialog.removeAttribute('open');
    release();
    // Chromium 80 does not give the focus back by itself.
    opener?.focus({ preventScroll: true });
  };
}
