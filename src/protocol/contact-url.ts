const CONTACT_URL = /^(https:\/\/[^\s/]|mailto:\S*@|tel:[+(\d]).*$/i;

/** Whether a buyer can be sent there: a web page, an e-mail address or a phone number. */
export const isContactUrl = (url: string): boolean => CONTACT_URL.test(url);
