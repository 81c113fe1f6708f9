'use client';
import { createElement, useEffect, useLayoutEffect, useMemo, useRef } from 'react';
import type { HTMLAttributes, ReactElement } from 'react';
import { adoptEmbedded, checkoutKey, htmlForApp } from '../elements/base/embedded.js';
import '../elements/pay-checkout/index.js';
import { EVENTS, type Handlers } from './wrap.js';

export interface PayEmbedProps
  extends Omit<HTMLAttributes<HTMLDivElement>, 'children' | 'dangerouslySetInnerHTML'>, Handlers {
  /** What `pay.embed` gave, and nothing else: it goes into the page as it is. */
  html: string;
}

// React 18 warns of a layout effect on a server.
const useCommitEffect = typeof document === 'undefined' ? useEffect : useLayoutEffect;

/** The checkout from `pay.embed`: on screen with the server's HTML, before any script. */
export function PayEmbed({ html, ...props }: PayEmbedProps): ReactElement {
  const box = useRef<HTMLDivElement>(null);
  const handlers = useRef<Handlers>(props);
  const adopted = useRef<object>(undefined);
  // The element follows its session by itself, and a new one would lose what the buyer has typed.
  const key = checkoutKey(html);
  // React 19 sets `innerHTML` again for each new object.
  const content = useMemo(() => ({ __html: htmlForApp(html) }), [key]);

  useCommitEffect(() => void (handlers.current = props));
  useCommitEffect(() => {
    const element = box.current!;
    const stops = Object.entries(EVENTS).map(([prop, type]) => {
      const listener = (event: Event): void =>
        handlers.current[prop as keyof Handlers]?.(event as never);
      element.addEventListener(type, listener);
      return () => element.removeEventListener(type, listener);
    });
    // Strict mode runs an effect twice.
    if (adopted.current !== content) adoptEmbedded(element);
    adopted.current = content;
    return () => stops.forEach((stop) => stop());
  }, [content]);

  return createElement('div', {
    ...Object.fromEntries(Object.entries(props).filter(([name]) => !(name in EVENTS))),
    ref: box,
    dangerouslySetInnerHTML: content,
    // The browser has made shadow roots of the HTML's templates.
    suppressHydrationWarning: true,
  });
}
