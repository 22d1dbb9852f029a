import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { BOARDS } from '../../../board/index.js';
import { MODES } from '../../config/unit-mode.js';
import type { NewProject } from '../../host/init/project.js';
import type { Choices } from '../../host/init/templates.js';

type Options = Partial<Choices> & { json?: boolean };

/** So that a command can be pasted into a shell as it is printed. */
function quoted(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function describe(folder: string, { board, mode }: Choices, { written, kept, install }: NewProject): string {
  const steps = [
    resolve(folder) !== resolve() && `cd ${quoted(folder.replace(/^-/, './-'))}`,
    install && `npm install${kept.includes('package.json') ? ` ${quoted(install)}` : ''}`,
    'npx roboclaw-bridge sim robot.json      # try it with no hardware',
    'npx roboclaw-bridge check robot.json    # the wiring, and how to set the RoboClaw up',
  ];
  return [
    `Started a project for the ${BOARDS[board].title} in ${mode} mode: ${written.join(', ')}.`,
    ...(kept.length ? [`Kept your ${kept.join(', ')}.`] : []),
    '\nNext:',
    ...steps.filter(Boolean).map((step) => `  ${step}`),
  ].join('\n');
}

async function init(folder: string, { json, ...given }: Options): Promise<void> {
  const { createProject, refuseExistingProject } = await import('../../host/init/project.js');
  const { askChoices } = await import('../../host/init/questions.js');
  folder ||= '.';
  refuseExistingProject(folder);
  const asks = process.stdin.isTTY && !json && !(given.board && given.mode);
  const choices: Choices = asks
    ? await askChoices(given, process.stdin, process.stderr)
    : { board: 'pi-pico', mode: 'packet', program: false, ...given };
  const project = createProject(folder, choices);
  console.log(json ? JSON.stringify({ folder, ...choices, ...project }, null, 2) : describe(folder, choices, project));
}

export function register(program: Command): void {
  program
    .command('init')
    .description('start a robot project; no file that exists is changed')
    .argument('[dir]', 'where to put it', '.')
    .addOption(new Option('--board <name>', 'asked in a terminal, otherwise pi-pico').choices(Object.keys(BOARDS)))
    .addOption(new Option('--mode <name>', 'asked in a terminal, otherwise packet').choices(MODES))
    .option('--program', 'add a TypeScript program that runs on the board')
    .option('--json', 'ask nothing, and report in JSON')
    .action(init);
}
