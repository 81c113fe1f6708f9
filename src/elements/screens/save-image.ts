import type { QrSymbol } from '../base/qr-symbol.js';

const PIXELS_PER_MODULE = 12;
/** Lengths below are in hundredths of the picture's width. */
const MARGIN = 5;
const LINE_HEIGHT = 1.45;

export interface Caption {
  text?: string;
  size: number;
  bold?: boolean;
}

export interface QrPicture {
  symbol: QrSymbol;
  above: Caption[];
  below: Caption[];
}

/** Draws the code between its lines, and gives a PNG as a `data:` address. */
export function drawPicture({ symbol, above, below }: QrPicture): string {
  const width = symbol.size * PIXELS_PER_MODULE;
  const unit = width / 100;
  const canvas = document.createElement('canvas');
  const context = canvas.getContext('2d')!;
  const heightOf = ({ text, size }: Caption): number =>
    text ? Math.round(size * LINE_HEIGHT * unit) : 0;
  let top = Math.round(MARGIN * unit);
  let height = width + 2 * top;
  for (const caption of [...above, ...below]) height += heightOf(caption);
  Object.assign(canvas, { width, height });

  context.fillStyle = '#fff';
  context.fillRect(0, 0, width, height);
  Object.assign(context, { fillStyle: '#000', textAlign: 'center', textBaseline: 'middle' });
  const write = (caption: Caption): void => {
    context.font = `${caption.bold ? 700 : 400} ${caption.size * unit}px system-ui, sans-serif`;
    const middle = top + heightOf(caption) / 2;
    context.fillText(caption.text ?? '', width / 2, middle, width - 2 * MARGIN * unit);
    top += heightOf(caption);
  };
  above.forEach(write);
  context.setTransform(PIXELS_PER_MODULE, 0, 0, PIXELS_PER_MODULE, 0, top);
  context.stroke(new Path2D(symbol.path));
  context.resetTransform();
  top += width;
  below.forEach(write);
  return canvas.toDataURL();
}

export function download(page: Document, png: string, name: string): void {
  Object.assign(page.createElement('a'), { href: png, download: name }).click();
}

/** Resolves to whether the share sheet opened. It must be asked for within the tap itself. */
export async function share(png: string, name: string): Promise<boolean> {
  const bytes = [...atob(png.split(',')[1]!)].map((byte) => byte.charCodeAt(0));
  const files = [new File([new Uint8Array(bytes)], name, { type: 'image/png' })];
  if (!navigator.canShare?.({ files })) return false;
  return navigator.share({ files }).then(
    () => true,
    // The buyer closed it. A frame that may not share gives another error.
    (error: Error) => error.name === 'AbortError',
  );
}
