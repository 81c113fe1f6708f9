/** What the shop says to buyers and cashiers. The demo's menu and panel are for developers, and in English. */
export const en = {
  language: 'Language',
  shop: 'Shop',
  headline: 'Good coffee, from the islands to your door.',
  products: {
    gayo: { name: 'Gayo beans', note: 'Cocoa and cedar, 250 g' },
    dripper: { name: 'Clay dripper', note: 'With a glass server' },
    kettle: { name: 'Pouring kettle', note: 'Enamelled steel, 0.9 l' },
    cup: { name: 'Morning cup', note: 'Stoneware, 220 ml' },
    grinder: { name: 'Hand grinder', note: 'Teak, with a steel burr' },
    toraja: { name: 'Toraja beans', note: 'Dark cherry, 250 g' },
  },
  oneLess: 'One less',
  oneMore: 'One more',
  quantity: 'Quantity',
  items: 'Items',
  checkOut: 'Check out',
  emptyBasket: 'The basket is empty. Add something to it first.',
  badQuantity: (name: string, most: number) => `Order from 0 to ${most} of “${name}”.`,
  underMinimum: (method: string, limit: string) =>
    `${method} takes orders of ${limit} or more. Add something to your basket.`,
  overMaximum: (method: string, limit: string) =>
    `${method} takes orders of up to ${limit}. Take something out of your basket.`,
  noMethod: 'The shop cannot take payment for this order right now.',

  order: (id: string) => `Order ${id}`,
  yourOrder: 'Your order',
  total: 'Total',
  nothingCharged: 'Nothing is charged now.',
  keepShopping: 'Keep shopping',
  changeBasket: 'Change the basket',
  notChanged: 'Your payment is being checked, so the order was not changed. Try again in a moment.',
  sendLink: 'Send a payment link',
  aboutLink:
    'Whoever has this link can pay for the order. It stays the same if the basket changes.',
  paymentLink: 'Payment link',
  copyLink: 'Copy link',
  copied: 'Copied',
  openLink: 'Open',

  outcomes: {
    open: 'Payment not confirmed yet',
    authorized: 'Payment approved',
    paid: 'Payment successful',
    saved: 'Payment method saved',
    expired: 'This order has expired',
    canceled: 'This order was canceled',
    refunded: 'Payment refunded',
    reversed: 'Payment reversed',
  },
  notPaid: 'This order is not paid yet',
  notSavedYet: 'Not saved yet',
  ifPaid: 'If you have paid, do not pay again.',
  strayPayment: (amount: string) =>
    `${amount} arrived that did not count towards this order. Contact the shop about it.`,
  partlyRefunded: (amount: string) => `${amount} of it has been refunded.`,
  seeOtherScreen: 'The details are on the screen where you placed the order.',
  contactShop: 'Contact the shop',

  problem: 'That did not work',
  noSuchPage: 'There is no such page.',
  noSuchOrder: 'There is no such order. The demo forgets its orders when it stops.',
  backToShop: 'Back to the shop',

  till: {
    title: 'At the counter',
    cashier: 'Cashier',
    amount: 'Amount in rupiah',
    deleteDigit: 'Delete a digit',
    code: 'Code',
    staticQris: 'Static QRIS',
    charge: 'Charge',
    showHere: 'Show the code here',
    confirm: 'I see the money: confirm',
    clear: 'Clear the sale',
    noAmount: 'Enter an amount first.',
    badAmount: 'Enter whole rupiah, such as 25000 or 25.000.',
    overLimit: (limit: string): string =>
      `One QRIS payment can be at most ${limit}. Split the bill.`,
    display: 'Customer display',
    openDisplay: 'Open it in a window of its own',
    welcome: 'Pay here with QRIS',
  },
};

export type Words = typeof en;
