// The least that node:http needs to hold streams: a set of responses and one timer.
import { createServer } from 'node:http';
import { listen, obey } from '../support/processes.mjs';

obey({
  start() {
    const open = new Set();
    setInterval(() => open.forEach((response) => response.write(':\n\n')), 15_000);
    const server = createServer((_request, response) => {
      response.writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' });
      response.write('event: session\ndata: {}\n\n');
      open.add(response);
      response.on('close', () => open.delete(response));
    });
    return listen(server);
  },
});
