// Writes a new robot project. No file that exists is ever changed.
import { existsSync, lstatSync, mkdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { BridgeError } from '../../errors.js';
import { PACKAGE_ROOT } from '../../package-root.js';
import * as templates from './templates.js';

export interface NewProject {
  written: string[];
  /** Files that were there already. */
  kept: string[];
  /** What to give `npm install`, if the folder cannot see this package yet. */
  install: string | null;
}

const PACKAGE = 'roboclaw-bridge';
const INSTALLED = join('node_modules', PACKAGE);
const CONFIG_FILE = 'robot.json';

function relativePath(from: string, to: string): string {
  return relative(from, to).split(sep).join('/');
}

function findInstalled(folder: string): string | undefined {
  if (existsSync(join(folder, INSTALLED))) return join(folder, INSTALLED);
  return folder === dirname(folder) ? undefined : findInstalled(dirname(folder));
}

/** Where this copy came from, such as a git URL, or else this copy itself. */
function dependencyFor(folder: string): string {
  const owner = dirname(dirname(PACKAGE_ROOT));
  let origin: string | undefined;
  if (basename(dirname(PACKAGE_ROOT)) === 'node_modules' && existsSync(join(owner, 'package.json'))) {
    const manifest = JSON.parse(readFileSync(join(owner, 'package.json'), 'utf8')) as Partial<
      Record<'dependencies' | 'devDependencies', Record<string, string>>
    >;
    origin = manifest.dependencies?.[PACKAGE] ?? manifest.devDependencies?.[PACKAGE];
  }
  if (origin && !origin.startsWith('file:')) return origin;
  return `file:${relativePath(folder, origin ? resolve(owner, origin.slice('file:'.length)) : PACKAGE_ROOT)}`;
}

/** Returns false if the name is taken, even by a dangling link. */
function writeNew(path: string, text: string): boolean {
  try {
    writeFileSync(path, text, { flag: 'wx' });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}

function writeProject(folder: string, choices: templates.Choices): NewProject {
  const installed = findInstalled(folder);
  const install = installed ? null : dependencyFor(folder);
  const schemaPath = relativePath(folder, join(installed ?? join(folder, INSTALLED), 'robot.schema.json'));
  const files = {
    ...(install && { 'package.json': templates.packageJson(install) }),
    '.gitignore': templates.GITIGNORE,
    'tsconfig.json': templates.TSCONFIG,
    [templates.GLOBALS_FILE]: templates.globalsFile(choices.board),
    ...(choices.program && { [templates.PROGRAM_FILE]: templates.PROGRAM }),
    // Last, so that a run that fails can be repeated.
    [CONFIG_FILE]: templates.robotJson(choices, schemaPath.startsWith('.') ? schemaPath : `./${schemaPath}`),
  };
  const project: NewProject = { written: [], kept: [], install };
  for (const [name, text] of Object.entries(files)) {
    (writeNew(join(folder, name), text) ? project.written : project.kept).push(name);
  }
  return project;
}

function inFolder<Result>(folder: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    const cause = `Cannot start a project in ${folder}: ${error.message}.`;
    throw new BridgeError('cannot-write', cause, 'Name a folder that you may write to.');
  }
}

export function refuseExistingProject(folder: string): void {
  const path = join(folder, CONFIG_FILE);
  if (!inFolder(folder, () => lstatSync(path, { throwIfNoEntry: false }))) return;
  throw new BridgeError(
    'project-exists',
    `${path} exists, so nothing was written.`,
    'Edit it, or name another folder.',
  );
}

export function createProject(folder: string, choices: templates.Choices): NewProject {
  refuseExistingProject(folder);
  return inFolder(folder, () => {
    mkdirSync(folder, { recursive: true });
    return writeProject(realpathSync(folder), choices);
  });
}
