import { QrisError } from './error.js';

/** Values by tag, in the order in which they are written. */
export type Fields = Map<string, string>;

const NAMES: Record<string, string> = {
  54: 'amount',
  59: 'merchant name',
  60: 'city',
  63: 'CRC',
};

export function nameField(tag: string): string {
  return NAMES[tag] ? `field ${tag} (${NAMES[tag]})` : `field ${tag}`;
}

/** Splits text into tag, length and value, as far as it can. Faults are added to `errors`. */
export function readFields(text: string, errors: QrisError[] = []): Fields {
  // Lengths count characters, not UTF-16 units.
  const characters = [...text];
  const fields: Fields = new Map();
  let previous = '00';
  for (let at = 0; at < characters.length;) {
    const head = characters.slice(at, at + 4).join('');
    const tag = head.slice(0, 2);
    const end = at + 4 + Number(head.slice(2));
    if (!/^\d+$/.test(head)) {
      const message = `What follows ${nameField(previous)} is not a field. Scan the code again.`;
      errors.push(new QrisError('malformed', message, previous));
      break;
    }
    if (end > characters.length) {
      const where = tag[1] ? `in ${nameField(tag)}` : `after ${nameField(previous)}`;
      const message = `The code is cut short ${where}. Copy all of it.`;
      errors.push(new QrisError('truncated', message, tag[1] ? tag : previous));
      break;
    }
    if (fields.has(tag)) {
      const message = `The code repeats ${nameField(tag)}. Use the code as it was issued.`;
      errors.push(new QrisError('repeated_tag', message, tag));
    }
    fields.set(tag, characters.slice(at + 4, end).join(''));
    previous = tag;
    at = end;
  }
  return fields;
}

export function writeField([tag, value]: [string, string]): string {
  return tag + String([...value].length).padStart(2, '0') + value;
}

/** A code for transfers to a person has their account in field 40, and no merchant's in any other. */
export function isPersonal(fields: Record<string, string>): boolean {
  return (
    Object.keys(fields)
      .filter((tag) => tag > '01' && tag < '52')
      .join() === '40'
  );
}
