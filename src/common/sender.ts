/**
 * The address that a request came from, or an empty string if the proxies did not name one.
 * Counts from the right, since a sender can write anything to the left of what proxies add.
 */
export function senderOf(
  remoteAddress: string | undefined,
  forwardedFor: string | null | undefined,
  proxyHops: number,
): string {
  const sender = proxyHops === 0 ? remoteAddress : forwardedFor?.split(',').at(-proxyHops);
  // Some proxies add the port.
  return (sender ?? '').trim().replace(/^\[(.+)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2');
}
