import { existsSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { BridgeError } from '../errors.js';

type Input = string | undefined;

function cannotWrite(out: string, error: unknown): BridgeError {
  const remedy = 'Name an ordinary file in a folder that you may write to.';
  return new BridgeError('cannot-write', `Cannot write ${out}: ${(error as Error).message}.`, remedy);
}

/** Returns the file that `out` leads to. Throws if a bundle must not replace it. */
export function checkTarget(out: string, inputs: Input[]): string {
  try {
    const existing = statSync(out, { throwIfNoEntry: false });
    const path = existing ? realpathSync(out) : out;
    if (existing && !existing.isFile()) throw new Error('it is not an ordinary file');
    const isInput = inputs.some((input) => input && existsSync(input) && realpathSync(input) === path);
    if (isInput || /\.(ts|json)$/.test(path)) throw new Error('it is a source file');
    return path;
  } catch (error) {
    throw cannotWrite(out, error);
  }
}

/** Replaces the file in one step, so that a failure leaves the old one whole. */
export function writeBundle(out: string, data: Uint8Array | string, inputs: Input[]): void {
  const path = checkTarget(out, inputs);
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(temporary, data);
    renameSync(temporary, path);
  } catch (error) {
    if (existsSync(temporary)) rmSync(temporary);
    throw cannotWrite(out, error);
  }
}
