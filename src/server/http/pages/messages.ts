import { tag, type Tag } from '../../embed/ssr/markup.js';
import type { Frame } from './page.js';

// What a page says where no element can: it has no session, or no script.

export function contactLink({ language, merchant }: Frame): Tag[] {
  const href = merchant?.contactUrl;
  if (!href) return [];
  // As in the elements, a chat opens beside the page.
  const target = /^https:/i.test(href) ? '_blank' : '_top';
  return [tag('a', { class: 'button', href, target }, [language.strings.contactShop])];
}

export function messageCard(frame: Frame, topic: 'partialLink' | 'notFound'): Tag {
  const { language } = frame;
  const words = [tag('h2', {}, [language[topic]]), tag('p', {}, [language[`${topic}Hint`]])];
  const message = tag('div', { class: 'message' }, [...words, ...contactLink(frame)]);
  return tag('div', { class: 'card' }, [message]);
}

/** An element's child, which shows until it has a shadow root. `.late` waits for the script to fail. */
export function placeholder(frame: Frame): Tag {
  const { language } = frame;
  return tag('div', { class: 'message' }, [
    tag('p', { class: 'loading' }, [language.strings.loading]),
    tag('noscript', {}, [tag('p', {}, [language.needsScript]), ...contactLink(frame)]),
    tag('div', { class: 'late' }, [
      tag('p', {}, [language.notLoaded]),
      tag('button', { class: 'button', id: 'reload' }, [language.reload]),
      ...contactLink(frame),
    ]),
  ]);
}
