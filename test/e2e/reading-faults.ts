/**
 * Runs in the page, and lists what makes the elements hard to read: a broken word, anything that
 * sticks out or is cut off, and text that is larger than the total.
 */
export function readingFaults(): string[] {
  const faults = new Set<string>();
  const nameOf = (element: Element) => `${element.localName}.${element.getAttribute('class')}`;
  const sticksOut = (inner: DOMRect, outer: { left: number; right: number }) =>
    inner.width > 1 && (inner.left < outer.left - 1 || inner.right > outer.right + 1);
  const screen = { left: 0, right: document.documentElement.clientWidth };
  const sizes: { text: string; size: number; isTotal: boolean }[] = [];

  function read(node: Text, block: Element) {
    const parent = node.parentElement!;
    const range = document.createRange();
    // A line may end at a hyphen in a sentence, and not in a reference or an amount.
    const words = /\d/.test(node.data) && parent.closest('dd') ? /[^ ]+/g : /[^ \n/-]+/g;
    for (const { 0: word, index } of node.data.matchAll(words)) {
      range.setStart(node, index);
      range.setEnd(node, index + word.length);
      const pieces = [...range.getClientRects()].filter(({ width }) => width);
      if (pieces.some(({ top }) => top > pieces[0].bottom - pieces[0].height / 2)) {
        faults.add(`"${word}" is broken`);
      }
      if (pieces.some((piece) => sticksOut(piece, block.getBoundingClientRect()))) {
        faults.add(`"${word}" sticks out of ${nameOf(block)}`);
      }
    }
    const scale = parent.offsetWidth && parent.getBoundingClientRect().width / parent.offsetWidth;
    const isTotal = !!parent.closest('.amount');
    const size = parseFloat(getComputedStyle(parent).fontSize) * (isTotal ? scale : 1);
    sizes.push({ text: node.data, size, isTotal });
  }

  function visit(node: Node, block: Element, card?: Element) {
    if (node instanceof Text) {
      if (card && node.data.trim()) read(node, block);
      return;
    }
    if (!(node instanceof Element) || node.matches('.live, svg *')) return;
    const { display, visibility } = getComputedStyle(node);
    if (display === 'none' || visibility === 'hidden') return;
    // The order's description is cut short on purpose, until Details is opened.
    // So is a till's one line.
    if (node.matches('.brief .muted, .sale > *')) return;
    const box = node.getBoundingClientRect();
    if (card && (sticksOut(box, card.getBoundingClientRect()) || sticksOut(box, screen))) {
      faults.add(`${nameOf(node)} sticks out of the card`);
    }
    const slotted = node instanceof HTMLSlotElement && node.assignedNodes({ flatten: true });
    const isClosed = node.matches('details:not([open])');
    for (const child of slotted || (node.shadowRoot ?? node).childNodes) {
      if (isClosed && (child as Element).localName !== 'summary') continue;
      const inline = display === 'inline' || display === 'contents' || node.matches('.amount *');
      visit(child, inline ? block : node, card ?? (node.matches('.root') ? node : undefined));
    }
  }

  for (const child of document.querySelectorAll('.page > *, body > pay-dialog')) {
    sizes.length = 0;
    visit(child, child);
    const total = sizes.find(({ isTotal }) => isTotal);
    const larger = total && sizes.find(({ size, isTotal }) => !isTotal && size > total.size + 0.5);
    if (larger) faults.add(`"${larger.text}" is larger than the total`);
  }
  if (document.documentElement.scrollWidth > screen.right) faults.add('the page scrolls sideways');
  return [...faults];
}
