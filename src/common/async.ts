/** Runs work for one key at a time, in the order asked. */
export class Turns {
  private readonly tails = new Map<string, Promise<unknown>>();

  run<Result>(key: string, work: () => Promise<Result>): Promise<Result> {
    const result = this.tails.get(key)?.then(work) ?? work();
    const forget = (): void => void (this.tails.get(key) === tail && this.tails.delete(key));
    const tail: Promise<void> = result.then(forget, forget);
    this.tails.set(key, tail);
    return result;
  }
}

/** Settles as `work` does, or as `onTimeout` does once `ms` have passed. */
export async function within<Result>(
  ms: number,
  work: Result | Promise<Result>,
  onTimeout: () => Result | Promise<Result>,
): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise((resolve) => (timer = setTimeout(resolve, ms))).then(onTimeout);
  try {
    return await Promise.race([work, timeout]);
  } finally {
    clearTimeout(timer);
  }
}
