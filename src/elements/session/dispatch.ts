import { lineage } from '../base/lineage.js';

const stop = (event: Event): void => event.stopPropagation();

/**
 * Fires an event so that each of these elements, and each node around them, hears it once. Says
 * whether no listener canceled it.
 */
export function dispatchOnAll(elements: Element[], name: string, init: CustomEventInit): boolean {
  // Those in another's shadow root are its parts, and the page listens to the whole.
  const own = elements.filter(
    (element) =>
      element.isConnected && !elements.includes((element.getRootNode() as ShadowRoot).host),
  );
  const innermost = own.filter((a) => !own.some((b) => a !== b && lineage(b).includes(a)));
  const heard = new Set<Node>();
  const results = innermost.map((source) => {
    const path = lineage(source).filter((node) => !heard.has(node));
    const last = heard.size > 0 ? path[path.length - 1] : undefined;
    path.forEach((node) => heard.add(node));
    last?.addEventListener(name, stop);
    const isAllowed = source.dispatchEvent(new CustomEvent(name, init));
    last?.removeEventListener(name, stop);
    return isAllowed;
  });
  return results.every(Boolean);
}
