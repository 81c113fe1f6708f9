import { version } from 'react';
import { createRoot, hydrateRoot, type Root } from 'react-dom/client';
import { App } from './app.js';

const container = document.getElementById('app')!;
let root: Root | undefined;

Object.assign(globalThis, {
  reactVersion: version,
  heard: [],
  show(props) {
    if (!root && container.firstChild) root = hydrateRoot(container, <App {...props} />);
    else (root ??= createRoot(container)).render(<App {...props} />);
  },
});
