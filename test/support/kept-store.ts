import type { Store } from 'pay-elements/server';
import { sqlite } from 'pay-elements/stores/sqlite';

/** A store that outlives its servers, and can go back to a backup. */
export function keptStore() {
  let inner = sqlite(':memory:');
  let writes: [string, unknown[]][] = [];
  const store = new Proxy({} as Store, {
    get: (own, name: string) =>
      own[name] ??
      (async (...given) => {
        if (name === 'close') return;
        const result = await inner[name](...given);
        if (/^(save|writeNote|removeMethod)$/.test(name) && result !== false)
          writes.push([name, given]);
        return result;
      }),
  });
  return {
    store,
    /** Takes a backup, and gives the function that restores it. */
    backUp() {
      const backup = [...writes];
      return async () => {
        await inner.close();
        inner = sqlite(':memory:');
        await inner.open();
        for (const [name, given] of backup) await inner[name](...given);
        writes = [...backup];
      };
    },
    close: () => inner.close(),
  };
}
