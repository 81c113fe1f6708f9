/** A setting as it was meant. Docker's --env-file and cmd's `set` keep quotes, and word processors curl them. */
export const unquote = (text: string): string =>
  text
    .trim()
    .replace(/^(?:"([^]*)"|'([^]*)'|“([^]*)”|‘([^]*)’)$/, '$1$2$3$4')
    .trim();
