const KEY = 'pay-elements.noted';
const KEPT = 100;

/** For a browser that refuses storage. */
let inMemory: string[] = [];

/** The ids of the sales whose alarm a cashier has answered in this browser. A reload keeps them. */
export function notedSales(): string[] {
  try {
    return [...inMemory, ...(localStorage.getItem(KEY)?.split(' ') ?? [])];
  } catch {
    return inMemory;
  }
}

export function noteSale(id: string): void {
  inMemory = [...new Set([id, ...notedSales()])].slice(0, KEPT);
  try {
    localStorage.setItem(KEY, inMemory.join(' '));
  } catch {
    // It holds until the page is loaded again.
  }
}
