import { zoneNamed } from '../../common/zone.js';
import { isContactUrl } from '../../protocol/contact-url.js';
import type { MerchantView } from '../../protocol/view.js';
import type { Variables } from './variables.js';

/** Whose service it is. */
export interface Shop {
  /** Marks the database as this shop's, whatever its public URL. */
  shopId?: string;
  merchant?: MerchantView;
  timeZone?: string;
  /** The `logos` attribute of the hosted page: a URL with `{method}` in it. */
  logosUrl?: string;
}

const LONGEST_NAME = 100;
const LOOPBACK = ['localhost', '127.0.0.1', '[::1]'];

/** A page that is served over https loads no picture over http. */
function readPictureUrl(variables: Variables, name: string): string | undefined {
  const url = variables.url(name);
  if (!url || url.startsWith('https:') || LOOPBACK.includes(new URL(url).hostname)) return url;
  return variables.refuse(name, 'must start with https://');
}

function readLogosUrl(variables: Variables): string | undefined {
  const name = 'PAY_LOGOS_URL';
  const url = readPictureUrl(variables, name)?.replace(/%7Bmethod%7D/gi, '{method}');
  if (!url || url.slice(new URL(url).origin.length).includes('{method}')) return url;
  const example = 'https://shop.example/logos/{method}.svg';
  return variables.refuse(name, `must have {method} in its path, as in ${example}`);
}

function readContactUrl(variables: Variables): string | undefined {
  const name = 'PAY_SHOP_CONTACT_URL';
  const url = variables.text(name);
  if (!url || (isContactUrl(url) && URL.canParse(url))) return url;
  const example = 'https://wa.me/6281234567890';
  return variables.refuse(name, `must be an https:, mailto: or tel: address, such as ${example}`);
}

export function readTimeZone(variables: Variables): string | undefined {
  const name = 'PAY_TIME_ZONE';
  const given = variables.text(name);
  return (
    given &&
    (zoneNamed(given) ??
      variables.refuse(name, 'must be a time zone, such as Asia/Jakarta or WITA'))
  );
}

export function readShop(variables: Variables): Shop {
  const name = variables.text('PAY_SHOP_NAME')?.slice(0, LONGEST_NAME);
  const logoUrl = readPictureUrl(variables, 'PAY_SHOP_LOGO_URL');
  const contactUrl = readContactUrl(variables);
  const dependent = ['PAY_SHOP_LOGO_URL', 'PAY_SHOP_CONTACT_URL'].find((each) =>
    variables.has(each),
  );
  if (dependent && !name)
    variables.refuse('PAY_SHOP_NAME', `is missing, and ${dependent} needs it`);
  return {
    shopId: variables.text('PAY_SHOP_ID'),
    merchant: name ? { name, logoUrl, contactUrl } : undefined,
    timeZone: readTimeZone(variables),
    logosUrl: readLogosUrl(variables),
  };
}
