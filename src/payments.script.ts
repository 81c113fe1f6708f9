// The entry of the staff's classic script, dist/pay-elements.payments.js.
import './elements/pay-payments/index.js';

// Where a browser cannot adopt style sheets, Lit adds <style> elements, and a strict CSP wants a nonce.
(globalThis as { litNonce?: string }).litNonce ??= document.currentScript?.nonce || undefined;
