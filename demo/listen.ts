import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { networkInterfaces } from 'node:os';

/** "Every interface" is no address for a link, so it becomes the one that a phone could open. */
function reachableAddress({ address }: AddressInfo): string {
  if (address !== '0.0.0.0' && address !== '::') return address;
  const all = Object.values(networkInterfaces()).flat();
  return all.find((each) => each?.family === 'IPv4' && !each.internal)?.address ?? '127.0.0.1';
}

export async function listen(
  host: string,
  port: number,
): Promise<{ server: Server; address: string; url: string }> {
  const server = createServer();
  await once(server.listen(port, host), 'listening').catch(({ code }: NodeJS.ErrnoException) => {
    throw new Error(
      code === 'EADDRINUSE' || code === 'EACCES'
        ? `Port ${port} is ${code === 'EACCES' ? 'not allowed' : 'taken'}. ` +
            'Set PORT to another, or let the system pick one: PORT=0 npm start'
        : `It cannot listen on ${host} (${code}). Set HOST to an address of this machine.`,
    );
  });
  const bound = server.address() as AddressInfo;
  const address = reachableAddress(bound);
  const name = address.includes(':') ? `[${address}]` : address;
  return { server, address, url: `http://${name}:${bound.port}` };
}
