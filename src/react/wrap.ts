'use client';
import { createComponent } from '@lit/react';
import type { LitElement } from 'lit';
import * as React from 'react';
import type { PayEventMap } from '../elements/session/events.js';

export const EVENTS = {
  onPayReady: 'pay-ready',
  onPaySelect: 'pay-select',
  onPayChange: 'pay-change',
  onPayAction: 'pay-action',
  onPaySuccess: 'pay-success',
  onPayExpire: 'pay-expire',
  onPayError: 'pay-error',
  onPayNavigate: 'pay-navigate',
  onPayClose: 'pay-close',
} as const satisfies Record<string, keyof PayEventMap>;

export type Handlers = {
  [Prop in keyof typeof EVENTS]?: (event: PayEventMap[(typeof EVENTS)[Prop]]) => void;
};

/** The element's own properties, its events, and what any HTML element takes. */
export type PayProps<Element extends LitElement> = React.HTMLAttributes<Element> &
  Partial<Omit<Element, keyof LitElement | 'state' | 'start' | 'refresh' | 'print'>> &
  Handlers;

export type PayComponent<Element extends LitElement> = React.ForwardRefExoticComponent<
  React.PropsWithoutRef<PayProps<Element>> & React.RefAttributes<Element>
>;

type Props = Record<string, unknown>;

/** @lit/react sets properties in an effect, which a server never runs. These bypass it. */
const reactWithAttributes = {
  ...React,
  createElement: (tag: string, { layoutAttributes, ...props }: Props) =>
    React.createElement(tag, { ...props, ...(layoutAttributes as Props) }),
} as unknown as typeof React;

export function wrap<Element extends LitElement>(
  tagName: string,
  elementClass: new () => Element,
  displayName: string,
): PayComponent<Element> {
  const Inner = createComponent({
    react: reactWithAttributes,
    tagName,
    elementClass,
    events: EVENTS,
    displayName: tagName,
  }) as React.ElementType;
  const Outer = React.forwardRef<Element, Props>((props, ref) => {
    // Not the token: the element would connect, and fire events, before React listens to them.
    const { kiosk, theme, payload } = props;
    // React 18 would write `kiosk="false"`, and an attribute that is there counts as on.
    const layoutAttributes = { kiosk: kiosk || undefined, theme, payload };
    return React.createElement(Inner, { ...props, layoutAttributes, ref });
  });
  return Object.assign(Outer, { displayName }) as unknown as PayComponent<Element>;
}
