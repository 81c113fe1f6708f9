import type { Words } from './en.js';

/** Keeps a price or a Latin name in its own order inside a right-to-left sentence. */
const ltr = (text: string): string => `\u2066${text}\u2069`;

export const ar: Words = {
  language: 'اللغة',
  shop: 'المتجر',
  headline: 'قهوة طيبة، من الجزر إلى بابك.',
  products: {
    gayo: { name: 'بن غايو', note: 'كاكاو وخشب الأرز، 250 غ' },
    dripper: { name: 'قمع تقطير فخاري', note: 'مع إبريق زجاجي' },
    kettle: { name: 'غلاية صب', note: 'فولاذ مطلي بالمينا، 0.9 لتر' },
    cup: { name: 'فنجان الصباح', note: 'خزف، 220 مل' },
    grinder: { name: 'مطحنة يدوية', note: 'خشب الساج، بتروس فولاذية' },
    toraja: { name: 'بن توراجا', note: 'كرز داكن، 250 غ' },
  },
  oneLess: 'إنقاص واحد',
  oneMore: 'إضافة واحد',
  quantity: 'الكمية',
  items: 'القطع',
  checkOut: 'إتمام الشراء',
  emptyBasket: 'السلة فارغة. أضف إليها شيئًا أولًا.',
  badQuantity: (name, most) => `اطلب من 0 إلى ${most} من «${name}».`,
  underMinimum: (method, limit) =>
    `الحد الأدنى للطلب عبر ${ltr(method)} هو ${ltr(limit)}. أضف شيئًا إلى السلة.`,
  overMaximum: (method, limit) =>
    `الحد الأقصى للطلب عبر ${ltr(method)} هو ${ltr(limit)}. أزل شيئًا من السلة.`,
  noMethod: 'لا يستطيع المتجر استلام الدفع لهذا الطلب الآن.',

  order: (id) => `الطلب ${ltr(id)}`,
  yourOrder: 'طلبك',
  total: 'الإجمالي',
  nothingCharged: 'لن يُخصم أي مبلغ الآن.',
  keepShopping: 'متابعة التسوق',

  outcomes: {
    open: 'لم يتأكد الدفع بعد',
    authorized: 'تمت الموافقة على الدفع',
    paid: 'تم الدفع بنجاح',
    saved: 'تم حفظ طريقة الدفع',
    expired: 'انتهت مهلة هذا الطلب',
    canceled: 'أُلغي هذا الطلب',
    refunded: 'تم رد المبلغ',
    reversed: 'تم عكس الدفعة',
  },
  notPaid: 'لم يُسدَّد هذا الطلب بعد',
  notSavedYet: 'لم يتم الحفظ بعد',
  ifPaid: 'إذا كنت قد دفعت فلا تدفع مرة أخرى.',
  strayPayment: (amount) => `وصل مبلغ ${ltr(amount)} ولم يُحتسب لهذا الطلب. تواصل مع المتجر بشأنه.`,
  partlyRefunded: (amount) => `تم رد ${ltr(amount)} من المبلغ.`,
  seeOtherScreen: 'التفاصيل على الشاشة التي أنشأت منها الطلب.',
  contactShop: 'تواصل مع المتجر',

  problem: 'لم تنجح العملية',
  noSuchPage: 'هذه الصفحة غير موجودة.',
  noSuchOrder: 'هذا الطلب غير موجود. ينسى العرض التجريبي طلباته عند إيقافه.',
  backToShop: 'العودة إلى المتجر',

  till: {
    title: 'عند الصندوق',
    cashier: 'أمين الصندوق',
    amount: 'المبلغ بالروبية',
    deleteDigit: 'حذف رقم',
    code: 'الرمز',
    staticQris: 'QRIS ثابت',
    charge: 'تحصيل',
    showHere: 'عرض الرمز هنا',
    confirm: 'وصل المبلغ: تأكيد',
    clear: 'مسح العملية',
    noAmount: 'أدخل المبلغ أولًا.',
    badPaste: 'الصق المبلغ بلا كسور، مثل 25000 أو 25.000.',
    display: 'شاشة العميل',
    openDisplay: 'فتحها في نافذة مستقلة',
    welcome: 'ادفع هنا عبر QRIS',
  },
};
