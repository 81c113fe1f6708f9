import { renderToString } from 'react-dom/server';
import { App } from './app.js';

// One process renders each of the pages in turn, as a server would.
const pages = JSON.parse(process.argv.at(-1)!);
console.log(JSON.stringify(pages.map((props) => renderToString(<App {...props} />))));
