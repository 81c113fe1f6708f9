import { unquote } from '../../common/unquote.js';
import { PayError } from '../../protocol/errors.js';
import { nearest } from './nearest.js';
import { readEnvFile, type EnvFile } from './env-file.js';

const YES = ['true', '1', 'yes', 'on'];
const NO = ['false', '0', 'no', 'off'];

/** Reads variables, and gathers every mistake so that one run names them all. */
export class Variables {
  readonly warnings: string[] = [];
  /** Values to keep out of the log. */
  readonly secrets: string[] = [];
  private readonly file: EnvFile;
  private readonly mistakes = new Map<string, string>();
  private readonly known = new Set<string>();

  constructor(path?: string) {
    this.file = readEnvFile(path);
  }

  /** A variable's first mistake is the one told. No message quotes a value. */
  refuse(name: string, problem: string): undefined {
    if (!this.mistakes.has(name)) this.mistakes.set(name, `${name} ${problem}.`);
    return undefined;
  }

  has(name: string): boolean {
    return this.raw(name) !== '' || this.file.cutShort.has(name);
  }

  /** The environment wins over the file. Empty counts as unset. */
  text(name: string): string | undefined {
    const value = this.raw(name);
    if (!process.env[name]?.trim()) {
      if (this.file.cutShort.has(name)) {
        return this.refuse(name, 'holds a #, which starts a comment. Put the value in quotes');
      }
      if (/\$\{\w+\}/.test(value)) {
        return this.refuse(name, 'refers to another variable. Write the value out');
      }
      if (/^["'`“‘][^"'`”’]*$/.test(value)) {
        return this.refuse(name, 'has an opening quote and no closing one');
      }
    }
    if (value.includes('\ufffd')) return this.refuse(name, 'is not UTF-8. Save the file as UTF-8');
    return value || undefined;
  }

  secret(name: string): string | undefined {
    const value = this.text(name);
    if (value) this.secrets.push(value);
    return value;
  }

  list(name: string): string[] | undefined {
    const entries = this.text(name)?.match(/[^\s,;"']+/g);
    return entries ? [...new Set(entries)] : undefined;
  }

  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    const value = this.text(name)?.toLowerCase();
    if (value === undefined || choices.includes(value as Choice)) return value as Choice;
    return this.refuse(name, `must be ${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`);
  }

  flag(name: string): boolean | undefined {
    const value = this.text(name)?.toLowerCase();
    if (value === undefined) return undefined;
    if (YES.includes(value) || NO.includes(value)) return YES.includes(value);
    return this.refuse(name, 'must be true or false');
  }

  whole(name: string, max: number = 999_999_999): number | undefined {
    const value = this.text(name);
    if (value === undefined) return undefined;
    if (/^\d+$/.test(value) && Number(value) <= max) return Number(value);
    return this.refuse(name, `must be a whole number from 0 to ${max}`);
  }

  url(name: string): string | undefined {
    const value = this.text(name);
    if (value === undefined) return undefined;
    if (!/^https?:\/\/\S+$/i.test(value) || !URL.canParse(value)) {
      return this.refuse(name, 'must be a full URL that starts with https:// or http://');
    }
    const { username, password, href } = new URL(value);
    return username || password ? this.refuse(name, 'must not hold a user or password') : href;
  }

  /** The file's variables that nobody has asked for yet. */
  unreadInFile(pattern: RegExp): string[] {
    const names = [...this.file.values].flatMap(([name, value]) => (value ? [name] : []));
    return names.filter((name) => pattern.test(name) && !this.known.has(name));
  }

  /** Call it last: what nobody has asked for by then is misspelt, or another program's. */
  reportUnknown(prefixes: string[]): void {
    const known = [...this.known];
    for (const name of new Set([...this.file.values.keys(), ...Object.keys(process.env)])) {
      if (known.includes(name) || !prefixes.some((prefix) => name.startsWith(prefix))) continue;
      if (!this.has(name)) continue;
      const meant = nearest(name, known);
      if (meant && !this.has(meant)) this.refuse(name, `is not a setting. Did you mean ${meant}`);
      else this.warnings.push(`${name} is not a setting, and is ignored.`);
    }
  }

  throwIfMistaken(): void {
    const mistakes = [...this.file.mistakes, ...this.mistakes.values()];
    if (mistakes.length === 0) return;
    const count = mistakes.length === 1 ? 'a mistake' : `${mistakes.length} mistakes`;
    const lines = [
      `The configuration has ${count}:`,
      ...mistakes.map((mistake) => `  - ${mistake.replace(/(Did you mean \S+)\.$/, '$1?')}`),
      ...this.warnings.map((warning) => `Note: ${warning}`),
    ];
    throw new PayError('invalid_config', lines.join('\n'));
  }

  private raw(name: string): string {
    this.known.add(name);
    return unquote(process.env[name] ?? '') || unquote(this.file.values.get(name) ?? '');
  }
}
