/** The time for the simulators and the servers on them. The panel moves it on, so that nobody waits a day. */
export class SandboxClock {
  private aheadMs = 0;

  readonly now = (): number => Date.now() + this.aheadMs;

  skipTo(time: string): void {
    this.aheadMs = Math.max(this.aheadMs, Date.parse(time) - Date.now());
  }
}
