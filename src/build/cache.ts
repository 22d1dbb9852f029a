// Loading the compilers takes longer than most simulations, so each step of a build keeps its result on disk.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PACKAGE_ROOT } from '../package-root.js';
import { espruinoFile } from '../packaging/espruino.js';
import { areUnchanged, digest, Inputs, type Fingerprints } from './inputs.js';

const MOST_ENTRIES = 1500;
const LIBRARIES = ['typescript', 'rollup', 'terser', 'acorn', '@babel/core', '@babel/plugin-transform-block-scoping'];

/** Stands for all the code that does the building. What the settings modules make is part of each key instead. */
function toolchainDigest(): string {
  const own = dirname(fileURLToPath(import.meta.url));
  const names = readdirSync(own, { recursive: true, encoding: 'utf8' });
  const { resolve } = createRequire(import.meta.url);
  const files = [
    ...names.filter((name) => /^(?!settings).*\.[jt]s$/.test(name)).map((name) => join(own, name)),
    ...LIBRARIES.map((name) => resolve(`${name}/package.json`)),
    espruinoFile('plugins/pretokenise.js'),
  ];
  return digest(files.map((file) => readFileSync(file, 'utf8')).join());
}

const TOOLCHAIN = toolchainDigest();

interface Entry<T> {
  fingerprints: Fingerprints;
  value: T;
}

function folder(): string | undefined {
  const chosen = process.env.ROBOCLAW_BRIDGE_CACHE;
  return chosen === 'off' ? undefined : chosen || join(PACKAGE_ROOT, 'node_modules', '.cache', 'roboclaw-bridge');
}

function load<T>(path: string): Entry<T> | undefined {
  try {
    const [check, json] = readFileSync(path, 'utf8').split('\n');
    if (check !== digest(json)) return undefined;
    utimesSync(path, new Date(), new Date());
    return JSON.parse(json) as Entry<T>;
  } catch {
    return undefined;
  }
}

/** Drops the half that has gone unused for longest. */
function prune(where: string): void {
  const names = readdirSync(where).filter((name) => /^[0-9a-f]{32}\.build/.test(name));
  if (names.length <= MOST_ENTRIES) return;
  const entries = names.map((name) => ({ path: join(where, name), usedMs: statSync(join(where, name)).mtimeMs }));
  for (const { path } of entries.sort((a, b) => b.usedMs - a.usedMs).slice(MOST_ENTRIES / 2)) rmSync(path);
}

let pruned = false;

function store<T>(path: string, entry: Entry<T>): void {
  const json = JSON.stringify(entry);
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(`${path}.${process.pid}`, `${digest(json)}\n${json}`);
    renameSync(`${path}.${process.pid}`, path);
    if (!pruned) prune(dirname(path));
    pruned = true;
  } catch {
    // A folder that cannot be written costs only time.
  }
}

/** What `make` gave for this key before, if all that it read is unchanged. A failure is never kept. */
export async function cached<T>(key: unknown[], make: (inputs: Inputs) => Promise<T>): Promise<T> {
  const where = folder();
  const path = where && join(where, `${digest(JSON.stringify([TOOLCHAIN, PACKAGE_ROOT, key]))}.build`);
  const known = path ? load<T>(path) : undefined;
  if (known && areUnchanged(known.fingerprints)) return known.value;
  const inputs = new Inputs();
  const value = await make(inputs);
  if (path) store(path, { fingerprints: inputs.fingerprints, value });
  return value;
}
