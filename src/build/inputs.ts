import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';

export function digest(data: string): string {
  return createHash('sha256').update(data).digest('hex').slice(0, 32);
}

function decode(bytes: Buffer): string {
  const mark = bytes.toString('hex', 0, 2);
  const encoding = mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8';
  return new TextDecoder(encoding).decode(bytes);
}

/** A file's text, or the names in a folder, a line each, for a path that ends in a slash. */
function contents(path: string): string | undefined {
  try {
    if (path.endsWith('/')) return readdirSync(path).sort().join('\n');
    return statSync(path, { throwIfNoEntry: false })?.isFile() ? decode(readFileSync(path)) : undefined;
  } catch {
    return undefined;
  }
}

/** The digest of each path that was looked at, or null where there was nothing. */
export type Fingerprints = Record<string, string | null>;

function fingerprint(text: string | undefined): string | null {
  return text === undefined ? null : digest(text);
}

export function areUnchanged(fingerprints: Fingerprints): boolean {
  return Object.entries(fingerprints).every(([path, known]) => fingerprint(contents(path)) === known);
}

/** Reads the files of one step of a build, and notes what it saw, so that the result can be reused. */
export class Inputs {
  readonly fingerprints: Fingerprints = {};
  private readonly texts = new Map<string, string | undefined>();

  read(path: string): string | undefined {
    if (!this.texts.has(path)) {
      this.texts.set(path, contents(path));
      this.fingerprints[path] = fingerprint(this.texts.get(path));
    }
    return this.texts.get(path);
  }

  has(path: string): boolean {
    return this.read(path) !== undefined;
  }

  list(folder: string): string[] {
    return this.read(`${folder}/`)?.split('\n') ?? [];
  }
}
