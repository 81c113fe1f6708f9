// A mobile connection on loopback. It delays TCP's bytes themselves, so handshakes and preflights
// cost their round trips. A browser's own throttling delays only whole requests.
import { connect, createServer } from 'node:net';
import { listen } from './processes.mjs';

const ROUND_TRIP_MS = 150;
const DOWN_KBPS = 1600;
const UP_KBPS = 750;
const PACKET_BYTES = 1460;

/** One direction of the link, which all connections share. */
class Lane {
  bytes = 0;
  #freeAt = 0;
  #inFlight = [];

  constructor(kbps) {
    this.msPerByte = 8 / kbps;
  }

  carry(chunk, socket) {
    this.bytes += chunk.length;
    for (let from = 0; from < chunk.length; from += PACKET_BYTES) {
      const packet = chunk.subarray(from, from + PACKET_BYTES);
      this.#freeAt = Math.max(this.#freeAt, performance.now()) + packet.length * this.msPerByte;
      const waiting = this.#inFlight.push({ packet, socket, at: this.#freeAt + ROUND_TRIP_MS / 2 });
      if (waiting === 1) this.#deliver();
    }
  }

  #deliver() {
    while (this.#inFlight[0]?.at <= performance.now()) {
      const { packet, socket } = this.#inFlight.shift();
      if (socket.writable) socket.write(packet);
    }
    const [next] = this.#inFlight;
    if (next) setTimeout(() => this.#deliver(), next.at - performance.now());
  }
}

/** Listens on a port of its own, and carries each connection to `port`. */
export async function startSlowLink(port) {
  const [up, down] = [new Lane(UP_KBPS), new Lane(DOWN_KBPS)];
  const server = createServer({ noDelay: true }, (browser) => {
    const origin = connect({ port, host: '127.0.0.1', noDelay: true });
    const hangUp = () => [browser, origin].forEach((socket) => socket.destroy());
    for (const socket of [browser, origin]) socket.on('error', hangUp).on('close', hangUp);
    origin.on('data', (chunk) => down.carry(chunk, browser));
    // TCP's own handshake.
    setTimeout(() => browser.on('data', (chunk) => up.carry(chunk, origin)), ROUND_TRIP_MS);
  });
  return { port: await listen(server), received: () => down.bytes, stop: () => server.close() };
}
