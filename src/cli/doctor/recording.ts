import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { PayError } from '../../protocol/errors.js';
import type { SetupCheck, SetupExchange } from '../../server/index.js';
import { maskOf } from '../../service/log.js';
import { printableJson } from '../../service/terminal.js';
import { packageVersion } from '../../service/version.js';

const FORMAT = 'pay-elements doctor';

/** The file of `--record`. The exchanges come redacted, and the keys are masked once more here. */
export class Recording {
  readonly exchanges: SetupExchange[] = [];

  /** Writes at once, so that a path that will not do is refused before anything is paid. */
  constructor(
    private readonly path: string,
    private readonly secrets: string[],
  ) {
    this.orRefuse(() => {
      const held = existsSync(path) ? readFileSync(path, 'utf8') : '';
      if (held.trim() && !held.slice(0, 60).includes(`"recording": "${FORMAT}"`)) {
        throw new PayError('cannot_record', `"${path}" holds something else. Name a new file.`);
      }
      writeFileSync(path, '', { flag: 'a', mode: 0o600 });
    });
  }

  save(checks: SetupCheck[]): void {
    const { exchanges, path, secrets } = this;
    const versions = { version: packageVersion(), node: process.versions.node };
    const json = JSON.stringify({ recording: FORMAT, ...versions, checks, exchanges }, null, 2);
    this.orRefuse(() => writeFileSync(path, `${printableJson(maskOf(secrets)(json))}\n`));
  }

  private orRefuse(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (error instanceof PayError) throw error;
      const { code } = error as NodeJS.ErrnoException;
      throw new PayError('cannot_record', `"${this.path}" cannot be written (${code}).`);
    }
  }
}
