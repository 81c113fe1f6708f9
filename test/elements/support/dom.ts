import { executeServerCommand } from '@web/test-runner-commands';
import jsQR from 'jsqr';

export const browser = (command: string, payload?: unknown): Promise<any> =>
  executeServerCommand(command, payload);

export const pause = (ms = 0) => new Promise((resolve) => setTimeout(resolve, ms));

/** Waits until the check gives something truthy, and returns that. */
export async function until<T>(check: () => T): Promise<NonNullable<T>> {
  for (const deadline = performance.now() + 30_000; performance.now() < deadline;) {
    const result = check();
    if (result) return result;
    await pause(5);
  }
  throw new Error(`Never came true: ${check}`);
}

/** Every match, also inside shadow roots. */
export function all(selector: string, root: ParentNode = document.body): any[] {
  const own = (root as Element).shadowRoot ? all(selector, (root as Element).shadowRoot!) : [];
  return own.concat(
    [...root.children].flatMap((child) => [
      ...(child.matches(selector) ? [child] : []),
      ...all(selector, child),
    ]),
  );
}

export const shown = (selector: string, root?: ParentNode) =>
  all(selector, root).filter((element) => element.checkVisibility({ visibilityProperty: true }));

export const part = (name: string, root?: ParentNode) => shown(`[part~="${name}"]`, root)[0];

export const textOf = (element?: Element) => element?.textContent!.replace(/\s+/g, ' ').trim();

/** What a control is called, without the small print in it. */
export const nameOf = (control: Element) => textOf(control.ariaLabelledByElements?.[0] ?? control);

export const button = (label: string) =>
  shown('button, a').find((element) => nameOf(element) === label);

export const heading = () => textOf(part('heading'));

export const announced = () => textOf(all('[role=status]')[0]);

export function focused(): any {
  let element = document.activeElement;
  while (element?.shadowRoot?.activeElement) element = element.shadowRoot.activeElement;
  return element;
}

/** Taps as a buyer who has read the screen does: once it takes taps. */
export async function tap(element: Element) {
  await until(() => getComputedStyle(element).pointerEvents !== 'none');
  await tapAtOnce(element);
}

export async function tapAtOnce(element: Element) {
  element.scrollIntoView({ block: 'center' });
  const { x, y, width, height } = element.getBoundingClientRect();
  await browser('tap', { x: x + width / 2, y: y + height / 2 });
}

const cleanups: (() => unknown)[] = [];
export const afterTest = (cleanup: () => unknown) => cleanups.push(cleanup);

afterEach(async function () {
  // The runner hangs on a failure that holds a DOM node, which it cannot send.
  const failure: any = this.currentTest?.err;
  if (failure) Object.assign(failure, { actual: undefined, expected: undefined });
  for (const cleanup of cleanups.splice(0).reverse()) {
    await cleanup();
    await pause();
  }
  // The source runs on Lit's development build, whose only warning should be that it is one.
  const issued: Set<string> = (globalThis as any).litIssuedWarnings ?? new Set();
  const warnings = [...issued].filter((text) => !/dev mode|Multiple versions/.test(text));
  warnings.forEach((text) => issued.delete(text));
  if (warnings.length) throw new Error(warnings.join('\n'));
});

/** Replaces a property for the rest of the test. */
export function stub(target: any, name: string, value: unknown) {
  const own = Object.getOwnPropertyDescriptor(target, name);
  Object.defineProperty(target, name, { value, configurable: true, writable: true });
  afterTest(() => (own ? Object.defineProperty(target, name, own) : delete target[name]));
}

/** Puts the markup in the page, and gives its first element. */
export function mount(markup: string): any {
  const main = document.createElement('main');
  main.innerHTML = markup;
  document.body.append(main);
  afterTest(() => main.remove());
  return main.firstElementChild;
}

/** The details of each such event that reaches the document. */
export function record(name: string): any[] {
  const details: any[] = [];
  const listener = (event: any) => details.push(event.detail);
  document.addEventListener(name, listener);
  afterTest(() => document.removeEventListener(name, listener));
  return details;
}

export async function viewport(width: number, height: number) {
  await browser('viewport', { width, height });
  afterTest(() => browser('viewport', { width: 800, height: 600 }));
}

/** A picture's pixels, by default a screenshot's. */
export async function pixels(url?: string) {
  const image = new Image();
  image.src = url ?? `data:image/png;base64,${await browser('screenshot')}`;
  await image.decode();
  const context = new OffscreenCanvas(image.width, image.height).getContext('2d')!;
  context.drawImage(image, 0, 0);
  return context.getImageData(0, 0, image.width, image.height);
}

/** What an independent reader finds in a picture, by default a screenshot. */
export async function scan(url?: string) {
  const { data, width, height } = await pixels(url);
  return jsQR(data, width, height, { inversionAttempts: 'dontInvert' });
}

export const asPhone = () => stub(navigator, 'userAgent', 'Mozilla/5.0 (Linux; Android 10) Mobile');

export function stayOnPage() {
  const cancel = (event: Event) => event.preventDefault();
  document.addEventListener('pay-navigate', cancel);
  afterTest(() => document.removeEventListener('pay-navigate', cancel));
}

/** The rows of a list of facts, as "label: value". */
export const facts = (list: Element) =>
  [...list.children].map((row) => [...row.children].map(textOf).join(': '));
