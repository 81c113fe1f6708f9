/** An Indonesian mobile number in E.164, from `0812-3456-7890`, `+62 (0)812…`, `62812…` or `812…`. */
export function indonesianMobile(typed: string | undefined): string | undefined {
  // Numbers copied from contact lists come with typographic dashes and direction marks.
  const compact = (typed ?? '').normalize('NFKC').replace(/[\s.()\p{Pd}\p{Cf}]/gu, '');
  const national = /^(?:(?:\+|00)?62)?0?(8\d{8,11})$/.exec(compact)?.[1];
  return national && `+62${national}`;
}
