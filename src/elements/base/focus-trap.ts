/** The two exceptions draw no controls in the modal. */
const IN_MODAL = '[role=dialog] :not(pay-dialog):not(pay-session)';

/**
 * A shop's modal keeps Tab among the stops that it can see, and it sees none in a shadow root. So
 * in one, the element is a stop itself, and keeps to itself the presses that lead inside it.
 */
export function joinFocusTrap(element: HTMLElement): void {
  if (!element.matches(IN_MODAL)) return;
  element.tabIndex = 0;
  element.addEventListener('keydown', (event) => {
    const leaves = event.shiftKey && !element.shadowRoot!.activeElement;
    if (event.key === 'Tab' && !leaves) event.stopPropagation();
  });
}
