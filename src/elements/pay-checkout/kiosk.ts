import type { ReactiveController, ReactiveElement } from 'lit';

/** WebKit refuses a lock until the page has had a tap. */
const CHANCES = ['visibilitychange', 'pointerup', 'click', 'keydown'];

/** Keeps a till's screen on. A browser drops the lock whenever the page is hidden. */
export class ScreenAwake implements ReactiveController {
  /** A till may put the element in a second window. */
  private page?: Document;
  private lock?: Promise<WakeLockSentinel | void>;

  constructor(private host: ReactiveElement & { kiosk: boolean }) {
    host.addController(this);
  }

  hostConnected(): void {
    this.page = this.host.ownerDocument;
    for (const type of CHANCES) this.page.addEventListener(type, this.hostUpdated);
  }

  hostDisconnected(): void {
    for (const type of CHANCES) this.page?.removeEventListener(type, this.hostUpdated);
    this.hostUpdated();
  }

  hostUpdated = (): void => {
    if (this.host.kiosk && this.host.isConnected && !this.page!.hidden) {
      // Old WebViews and plain HTTP have no wake lock, and a low battery refuses one.
      this.lock ??= this.request();
    } else {
      void this.lock?.then((sentinel) => sentinel?.release());
      this.lock = undefined;
    }
  };

  /** One that is refused or taken away is asked for again, at the next tap or change on screen. */
  private request(): Promise<WakeLockSentinel | void> | undefined {
    const forget = (): void => {
      if (this.lock === lock) this.lock = undefined;
    };
    const lock = this.page!.defaultView?.navigator.wakeLock?.request('screen').then((sentinel) => {
      sentinel.onrelease = forget;
      return sentinel;
    }, forget);
    return lock;
  }
}

/** One for the page: browsers allow only a few. */
let audio: AudioContext | undefined;

/** Two rising notes. A browser stays silent until the page has had a tap, unless told otherwise. */
export function playChime(): void {
  if (!globalThis.AudioContext) return;
  const context = (audio ??= new AudioContext());
  const asked = Date.now();
  void context.resume().then(() => {
    // A chime that was held back until some later tap would tell of a sale that did not happen.
    if (Date.now() - asked > 2000) return;
    [880, 1320].forEach((frequency, index) => {
      const at = context.currentTime + index * 0.14;
      const tone = new OscillatorNode(context, { frequency });
      const volume = new GainNode(context);
      volume.gain.setValueAtTime(0.3, at).exponentialRampToValueAtTime(0.001, at + 0.6);
      tone.connect(volume).connect(context.destination);
      tone.start(at);
      tone.stop(at + 0.6);
    });
  });
}

export function speak(text: string, lang: string): void {
  if (!globalThis.speechSynthesis) return;
  // Without a voice installed, utterances would queue for ever.
  speechSynthesis.cancel();
  speechSynthesis.speak(Object.assign(new SpeechSynthesisUtterance(text), { lang }));
}
