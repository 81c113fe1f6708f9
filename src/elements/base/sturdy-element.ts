import { LitElement, type CSSResult, type PropertyValues } from 'lit';
import { shownIn } from '../../client/visibility.js';
import { addStyles, detach } from './add-styles.js';
import { joinFocusTrap } from './focus-trap.js';

const RETRY_AFTER_MS = 1000;
const OLD_LIBRARIES = ['Prototype', 'MooTools'];

/** Which folds were open in what a server drew, in the page's order, until they are drawn again. */
const drawnFolds: boolean[] = [];

function explain(element: Element, error: unknown): string {
  const suspect = OLD_LIBRARIES.find((name) => name in globalThis) ?? 'Another script on the page';
  return (
    `Drawing <${element.localName}> failed: ${(error as Error | undefined)?.message ?? error}. ` +
    `${suspect} may have replaced a built-in, or the session's view may be malformed.`
  );
}

/** An element that draws in any window's document, and says so when it cannot draw at all. */
export abstract class SturdyElement extends LitElement {
  /** Present from a failure until the next update that works. */
  private failure?: { message: string; line: HTMLElement; paused: boolean };

  /** What the buyer reads in place of the element. */
  protected abstract get apology(): string;

  protected abstract reportDrawFailure(message: string): void;

  /** Lit's style sheets belong to the first document, and it throws in any other. */
  protected override createRenderRoot(): HTMLElement | DocumentFragment {
    this.shadowRoot?.querySelectorAll('details').forEach((fold) => drawnFolds.push(fold.open));
    // What a server drew gives way, and the first update replaces it before the next paint.
    [...(this.shadowRoot?.childNodes ?? [])].forEach(detach);
    const isAtHome = this.ownerDocument === document;
    return isAtHome
      ? super.createRenderRoot()
      : (this.shadowRoot ?? this.attachShadow({ mode: 'open' }));
  }

  override connectedCallback(): void {
    super.connectedCallback();
    shownIn(this.ownerDocument);
    joinFocusTrap(this);
    // A root also loses its sheets when it moves to another document.
    const root = this.renderRoot as ShadowRoot;
    if (root.adoptedStyleSheets?.length || root.querySelector('style')) return;
    const styles = (this.constructor as typeof LitElement).elementStyles as CSSResult[];
    addStyles(root, styles.map(({ cssText }) => cssText).join(''));
  }

  protected override shouldUpdate(): boolean {
    return this.isConnected && !this.failure?.paused;
  }

  protected override update(changes: PropertyValues): void {
    super.update(changes);
    this.shadowRoot
      ?.querySelectorAll('details')
      .forEach((fold) => (fold.open = drawnFolds.shift() ?? fold.open));
    if (this.failure) detach(this.failure.line);
    this.failure = undefined;
  }

  protected override performUpdate(): void {
    try {
      super.performUpdate();
    } catch {
      // Something may have rewritten the nodes that Lit holds, which a clean start cures.
      try {
        this.erase();
        this.requestUpdate();
        super.performUpdate();
      } catch (error) {
        this.erase();
        this.apologise(error);
      }
    }
  }

  private erase(): void {
    const root = this.renderRoot;
    for (const node of [...root.childNodes]) {
      if (node.nodeName !== 'STYLE' && node !== this.failure?.line) detach(node);
    }
    // Where Lit remembers what it drew.
    const owner = this.renderOptions.renderBefore ?? root;
    delete (owner as { _$litPart$?: unknown })._$litPart$;
  }

  /** Without Lit, which may be what is broken. */
  private apologise(error: unknown): void {
    const message = explain(this, error);
    const isNews = message !== this.failure?.message;
    const line = this.failure?.line ?? this.ownerDocument.createElement('p');
    const failure = { message, line, paused: true };
    this.failure = failure;
    setTimeout(() => {
      failure.paused = false;
      this.requestUpdate();
    }, RETRY_AFTER_MS);
    if (!isNews) return;

    line.className = 'root';
    line.setAttribute('role', 'alert');
    line.textContent = this.apology;
    this.renderRoot.appendChild(line);
    console.error(error);
    this.reportDrawFailure(message);
  }
}
