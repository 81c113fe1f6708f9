import { isDeepStrictEqual } from 'node:util';
import { isSuccess } from '../../../elements/session/phase.js';
import type { SessionView } from '../../../protocol/view.js';
import { tag, tagsIn, type Markup, type Tag } from './markup.js';

// What a browser with JavaScript off shows, where no element will ever take over.

const NOTICE_STYLE =
  'padding:.75em;border-radius:var(--_radius);background:#ffd666;color:#3d2c00;font-size:.875em';

/** While the page can still change. After that, a button that does nothing is only in the way. */
export const isUnderWay = ({ status, checking }: SessionView): boolean =>
  status === 'open' || (!!checking && !isSuccess(status));

export const withPart = (nodes: Markup[], part: string): Tag | undefined =>
  tagsIn(nodes).find(({ attributes }) => attributes.part === part);

/** A countdown that stands still is false, so the deadline's date takes its place. */
export function dateTimer(timer: Tag, dated: Tag): void {
  if (isDeepStrictEqual(timer.children, dated.children)) return;
  timer.children.unshift(tag('noscript', {}, dated.children));
}

/** At the top of the card, where it is read before anything is tapped. */
export function addNotice(card: Tag, words: string): void {
  card.children.unshift(tag('noscript', { style: NOTICE_STYLE }, [words]));
}

/** For each shadow root. */
export function noScriptStyle(view: SessionView, nonce?: string): Tag {
  const controls = `:disabled{${isUnderWay(view) ? 'opacity:.4' : 'display:none!important'}}`;
  const css = `${controls}.timer noscript~*{display:none}`;
  return tag('noscript', {}, [tag('style', { nonce }, [css])]);
}
