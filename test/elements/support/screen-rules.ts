/** What a buyer can read and do in a checkout. It needs nothing around it, so a page can be sent it. */
export function readScreen(checkout: Element) {
  const words: string[] = [];
  const parts = new Set<string>();
  const controls: string[] = [];
  let alarmed = false;
  let announced = '';
  const pending: any[] = [checkout];
  for (let node; (node = pending.pop());) {
    if (node.nodeType === Node.TEXT_NODE) words.push(node.data);
    if (node.nodeType !== Node.ELEMENT_NODE || node.matches('style, [hidden], .unseen')) continue;
    if (node.matches('[role=status]')) {
      announced += node.textContent;
      continue;
    }
    node.part.forEach((name: string) => parts.add(name));
    if (node.matches('button, a')) controls.push(node.textContent.replace(/\s+/g, ' ').trim());
    if (node.matches('.notice.bad, .emblem.bad')) alarmed = true;
    if (node.matches('[part~=number]') && node.textContent.trim()) parts.add('a number');
    pending.push(...[...(node.shadowRoot ?? node).childNodes].reverse());
  }
  const hasCode =
    parts.has('qr') || parts.has('a number') || controls.some((name) => /^Continue/.test(name));
  const starts = /^(Try again|Get a new code|Change method|Yes, pay|Pay again)/;
  return {
    words: words.join(' ').replace(/\s+/g, ' ').trim(),
    announced: announced.replace(/\s+/g, ' ').trim(),
    controls,
    alarmed,
    hasCode,
    hasMethods: parts.has('methods'),
    hasWayToPay: hasCode || parts.has('methods') || controls.some((name) => starts.test(name)),
    hasWayOn: parts.has('contact-link') || parts.has('return-link'),
  };
}

/** The rules that an English screen breaks, for a shop that has given its addresses. */
export function brokenRules(
  screen: ReturnType<typeof readScreen>,
  view: any,
  { till = false, agreedToRepay = false } = {},
): string[] {
  const { hasCode, hasMethods, hasWayToPay, hasWayOn, alarmed } = screen;
  const words = `${screen.words} ${screen.announced}`;
  const isWon = ['paid', 'authorized', 'saved'].includes(view.status);
  const strays: string[] = (view.strayPayments ?? []).map(({ amount }: any) =>
    Number(amount).toLocaleString('id'),
  );
  const rules = {
    // "If you have already paid, do not pay again" is a caution, and begins in lower case.
    '"do not pay" beside a way to pay': /Do not pay/.test(words) && hasWayToPay,
    'a failure beside a payable code':
      hasCode && (alarmed || /did not go through|not completed|declined/.test(words)),
    '"pay" in a session that only saves':
      view.type === 'save' &&
      /\b(pay|paid|payment(?! method))\b/i.test(words.replace(/How to pay.*/, '')),
    'an ending with no way on': view.status !== 'open' && !till && !hasWayOn,
    'a way to pay in a closed session': view.status !== 'open' && hasWayToPay,
    'a way to pay while money is unconfirmed': view.checking && hasWayToPay,
    'unconfirmed money untold':
      view.checking && !isWon && view.type !== 'save' && !/Do not pay again/.test(screen.words),
    'stray money untold': strays.some((amount) => !screen.words.includes(amount)),
    'paying again in one step': strays.length > 0 && !agreedToRepay && (hasCode || hasMethods),
    'starting again after stray money': strays.length > 0 && /start again|order again/.test(words),
    'a till that sends the customer away':
      till && (/the shop and|ontact the shop/.test(words) || hasWayOn),
  };
  return Object.keys(rules).filter((rule) => rules[rule]);
}
