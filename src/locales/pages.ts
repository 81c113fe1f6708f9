import './ar.js';
import type { AllStrings } from './en.js';
import './pt-BR.js';
import { findStrings } from './resolve.js';

/** The words of the server's own pages. All that is said of a session is the elements' to say. */
interface PageTexts {
  tag: string;
  dir: 'ltr' | 'rtl';
  /** What a chat app shows under the link. */
  preview: string;
  needsScript: string;
  notLoaded: string;
  reload: string;
  reopenLink: string;
  /** For a session that only saves a method. */
  reopenToSave: string;
  partialLink: string;
  partialLinkHint: string;
  notFound: string;
  notFoundHint: string;
  neverShare: string;
}

/** With the elements' own texts, for what a page says in the same words. */
export type Language = PageTexts & { strings: AllStrings };

const ENGLISH: PageTexts = {
  tag: 'en',
  dir: 'ltr',
  preview: 'Open this link to pay.',
  needsScript: 'Turn on JavaScript, or open this link in another browser.',
  notLoaded: 'This page has not loaded. Check your internet and reload it, or try another browser.',
  reload: 'Reload',
  reopenLink: 'Not paid yet? Go back to the shop’s page, or open your payment link again.',
  reopenToSave: 'Not finished? Go back to the shop’s page, or open your link again.',
  partialLink: 'Open your payment link again',
  partialLinkHint:
    'This address is only part of it. Use the whole link that the shop gave you. If you have already paid, do not pay again.',
  notFound: 'We cannot find this payment',
  notFoundHint: 'If you have already paid, do not pay again. Contact the shop about your order.',
  neverShare: 'Never tell anyone your PIN or one-time code.',
};

const INDONESIAN: PageTexts = {
  tag: 'id',
  dir: 'ltr',
  preview: 'Buka tautan ini untuk membayar.',
  needsScript: 'Aktifkan JavaScript, atau buka tautan ini di browser lain.',
  notLoaded:
    'Halaman belum termuat. Periksa internet Anda lalu muat ulang, atau coba browser lain.',
  reload: 'Muat ulang',
  reopenLink: 'Belum membayar? Kembali ke halaman toko, atau buka lagi tautan pembayaran Anda.',
  reopenToSave: 'Belum selesai? Kembali ke halaman toko, atau buka lagi tautan Anda.',
  partialLink: 'Buka lagi tautan pembayaran Anda',
  partialLinkHint:
    'Alamat ini tidak lengkap. Gunakan tautan utuh dari toko. Jika sudah membayar, jangan bayar lagi.',
  notFound: 'Pembayaran ini tidak ditemukan',
  notFoundHint: 'Jika sudah membayar, jangan bayar lagi. Hubungi toko tentang pesanan Anda.',
  neverShare: 'Jangan beri tahu PIN atau kode OTP Anda kepada siapa pun.',
};

const ARABIC: PageTexts = {
  tag: 'ar',
  dir: 'rtl',
  preview: 'افتح هذا الرابط للدفع.',
  needsScript: 'فعّل JavaScript أو افتح هذا الرابط في متصفح آخر.',
  notLoaded: 'لم تُحمَّل الصفحة. تحقق من اتصالك بالإنترنت وأعد تحميلها، أو جرّب متصفحًا آخر.',
  reload: 'إعادة التحميل',
  reopenLink: 'لم تدفع بعد؟ عُد إلى صفحة المتجر أو افتح رابط الدفع مرة أخرى.',
  reopenToSave: 'لم تنتهِ بعد؟ عُد إلى صفحة المتجر أو افتح الرابط مرة أخرى.',
  partialLink: 'افتح رابط الدفع مرة أخرى',
  partialLinkHint:
    'هذا العنوان غير مكتمل. استخدم الرابط الكامل الذي وصلك من المتجر. إذا كنت قد دفعت، فلا تدفع مرة أخرى.',
  notFound: 'لم نعثر على عملية الدفع هذه',
  notFoundHint: 'إذا كنت قد دفعت، فلا تدفع مرة أخرى. تواصل مع المتجر بشأن طلبك.',
  neverShare: 'لا تخبر أحدًا برقمك السري أو رمز التحقق.',
};

const PORTUGUESE: PageTexts = {
  tag: 'pt-BR',
  dir: 'ltr',
  preview: 'Abra este link para pagar.',
  needsScript: 'Ative o JavaScript ou abra este link em outro navegador.',
  notLoaded:
    'A página não carregou. Verifique sua internet e recarregue, ou tente outro navegador.',
  reload: 'Recarregar',
  reopenLink: 'Ainda não pagou? Volte à página da loja ou abra o link de pagamento novamente.',
  reopenToSave: 'Ainda não terminou? Volte à página da loja ou abra o link novamente.',
  partialLink: 'Abra o link de pagamento novamente',
  partialLinkHint:
    'Este endereço está incompleto. Use o link inteiro que a loja enviou. Se você já pagou, não pague de novo.',
  notFound: 'Não encontramos este pagamento',
  notFoundHint: 'Se você já pagou, não pague de novo. Fale com a loja sobre o seu pedido.',
  neverShare: 'Nunca informe sua senha ou código de verificação a ninguém.',
};

const LANGUAGES = new Map<string, PageTexts>([
  ['en', ENGLISH],
  ['id', INDONESIAN],
  // Older Android still sends this withdrawn code.
  ['in', INDONESIAN],
  ['ar', ARABIC],
  ['pt', PORTUGUESE],
]);

/** The one that the address asks for, else the best of `Accept-Language`, else English. */
export function chooseLanguage(asked?: string | null, accepted?: string | null): Language {
  const wishes = [asked, accepted]
    .join()
    .split(',')
    .map((wish) => ({
      language: LANGUAGES.get(/[a-z]+/.exec(wish.toLowerCase())?.[0] ?? ''),
      weight: Number(/;\s*q=([\d.]+)/i.exec(wish)?.[1] ?? 1),
    }));
  const spoken = wishes.filter(({ language, weight }) => language && weight > 0);
  const texts = spoken.sort((a, b) => b.weight - a.weight)[0]?.language ?? ENGLISH;
  return { ...texts, strings: Object.assign({}, ...findStrings(texts.tag)!.reverse()) };
}
