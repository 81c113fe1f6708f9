import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { PayError } from '../../protocol/errors.js';
import { isPersonal } from '../../qris/fields.js';
import { parseQris, toDynamicQris, type Qris, type QrisFee } from '../../qris/index.js';
import { readArguments, UsageError, type Command } from '../command.js';
import { drawQr } from '../draw-qr.js';
import { isPhoto, readPhoto } from '../read-photo.js';
import { decodeText } from '../../service/config/decode-text.js';
import { columns, print, printJson } from '../../service/terminal.js';

const OPTIONS = { amount: 'string', fee: 'string', json: 'boolean' } as const;

async function readInput(words: string[]): Promise<Buffer> {
  // A code or a path that is pasted without quotes arrives split at its spaces.
  const given = words.join(' ').trim();
  if (given === '-' || !given)
    return process.stdin.isTTY && !given ? Buffer.of() : buffer(process.stdin);
  return readFile(given).catch(({ code }: NodeJS.ErrnoException) => {
    if (!/\.(jpe?g|png|heic|webp|txt)$/i.test(given)) return Buffer.from(given);
    throw new UsageError(
      `The file ${JSON.stringify(given)} cannot be read (${code}). Check its path.`,
    );
  });
}

async function readCode(words: string[]): Promise<string> {
  const bytes = await readInput(words);
  if (isPhoto(bytes)) return readPhoto(bytes);
  // As phones and chat apps save pictures: HEIC, AVIF and WebP.
  if (/^(....ftyp|RIFF)/s.test(bytes.toString('latin1', 0, 8))) {
    throw new UsageError(
      'This picture is neither JPEG nor PNG. Save it as one, or take a screenshot of it.',
    );
  }
  const text = decodeText(bytes);
  if (text.trim()) return text;
  throw new UsageError(
    'Give the text of a QRIS or a photo of it, as an argument or on standard input.',
  );
}

function readFee(text: string): QrisFee {
  const value = text.trim().replace(/%$/, '');
  return { type: value === text.trim() ? 'fixed' : 'percentage', value };
}

function kindOf({ qris, dynamic, fields }: Qris): string {
  if (qris && isPersonal(fields)) return 'a person’s code for transfers, not a shop’s QRIS';
  return `${dynamic ? 'dynamic' : 'static'} ${qris ? 'QRIS' : 'EMVCo code, not a QRIS'}`;
}

function describe(code: Qris): string {
  const { fee } = code;
  const rows = Object.entries({
    Kind: kindOf(code),
    Merchant: code.merchantName,
    City: code.merchantCity,
    NMID: code.nmid,
    Amount: code.amount ?? 'typed by the buyer',
    Fee: fee && `${fee.value}${fee.type === 'percentage' ? '%' : ''}`,
    Tip: code.asksForTip ? 'asked of the buyer' : null,
  });
  return columns(rows.filter((row): row is [string, string] => row[1] !== null));
}

export const command: Command = {
  help: `Usage: pay-elements qris <code> [options]
       pay-elements qris <photo> [options]
       pay-elements qris [options] < code.txt

Checks a QRIS, as text or in a JPEG or PNG photo, says what is in it, and draws it.
The last line is the code itself.

  --amount <rupiah>  Convert it to a dynamic code for this amount
  --fee <fee>        With --amount: add a fee, in rupiah (500) or per cent (0.7%)
  --json             Print every field as JSON, and draw nothing`,

  async run(args) {
    const { options, words } = readArguments(args, OPTIONS, Infinity);
    const { amount, fee } = options;
    if (fee && !amount) throw new UsageError('--fee needs --amount.');
    const given = await readCode(words);
    const code = parseQris(
      amount ? toDynamicQris(given, { amount, fee: fee ? readFee(fee) : null }) : given,
    );
    if (options.json) return printJson(code);
    print(describe(code));
    await drawQr(code.payload, process.stdout).catch(() => {
      throw new PayError('too_long', 'This code is too long to draw. Read it with --json.');
    });
    print(code.payload);
  },
};
