/** At most `length` characters, with none cut in half. */
export const cut = (text: string, length: number): string =>
  [...text.trim()].slice(0, length).join('');
