/**
 * For an inline script. By session id, the hosted page keeps `{ token?, lang, until }` for a buyer
 * whom a wallet sends back in a new tab. Storage may be barred.
 */
export const READ_KEPT: string = `
const KEY = 'pay-elements.tokens';
function readKept() {
  try {
    const kept = Object.entries(JSON.parse(localStorage.getItem(KEY)) || {});
    return Object.fromEntries(kept.filter(([, { until }]) => until > Date.now()));
  } catch {
    return {};
  }
}`;
