import { join } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { BridgeError } from '../../errors.js';
import {
  addToolOptions,
  askAboutWheels,
  checkToolOptions,
  runTool,
  showStep,
  type ToolOptions,
} from '../motion-tool.js';
import { DEFECTS } from '../rig-defects.js';

interface Options extends ToolOptions {
  modes?: string;
  power?: number;
  restart?: boolean;
  out: string;
  defect?: keyof typeof DEFECTS;
}

const LEAST_POWER = 0.2;

function parsePower(text: string): number {
  if (Number(text) >= LEAST_POWER && Number(text) <= 1) return Number(text);
  throw new InvalidArgumentError(`Give a duty from ${LEAST_POWER} to 1.`);
}

async function rig(path: string, options: Options): Promise<void> {
  const { out, power, restart, defect, json } = options;
  checkToolOptions(options, ['port', 'unit']);
  if (defect && !options.sim) throw new BridgeError('bad-argument', '--defect belongs to --sim.', 'Leave it out.');
  const { loadConfig } = await import('../../config/load.js');
  const { chooseModes } = await import('../../host/rig/modes.js');
  const { checkRigConfig } = await import('../../host/rig/preflight.js');
  const { prepareFolder, toJson, writeReport } = await import('../../host/rig/report/files.js');
  const { describeFindings, describeMode, SOURCES, tally } = await import('../../host/rig/report/text.js');
  const { runRig } = await import('../../host/rig/rig.js');

  const { config } = loadConfig(path);
  checkRigConfig(config);
  const modes = chooseModes(config, options.modes);
  await askAboutWheels(options);
  prepareFolder(out);
  const say = (line: string): void => {
    showStep('');
    (json ? console.error : console.log)(line);
  };
  const report = await runTool(
    config,
    options,
    (surroundings) =>
      runRig(config, surroundings, {
        ...{ modes, power, restart, source: surroundings.source, signal: surroundings.signal },
        backup: join(out, `unit-settings-${new Date().toISOString().replace(/[:.]/g, '-')}.json`),
        onBackup: (file) => say(`The unit's settings are in ${file}`),
        onStep: showStep,
        onMode: (result) => say(describeMode(result)),
      }),
    defect && DEFECTS[defect](config),
  );

  if (json) console.log(toJson(report));
  say(`${tally(report)}.${options.sim ? ` ${SOURCES[report.source]}` : ''}`);
  if (report.restored) say('The unit has the settings that it had before.');
  say(`Report: ${writeReport(report, out).join(', ')}`);
  if (report.outcome !== 'passed') throw new BridgeError(`rig-${report.outcome}`, describeFindings(report), '');
}

export function register(program: Command): void {
  addToolOptions(program.command('rig').description('prove a RoboClaw and its wiring in each of its 14 modes'))
    .addOption(new Option('--unit <port>', "the RoboClaw's own USB port").conflicts('sim'))
    .option('--modes <list>', 'such as 1,3,7-9, or rc, analog, serial, packet, basic (default: all that are wired)')
    .option('--power <duty>', 'the largest duty to use (default: 1)', parsePower)
    .option('--restart', 'save each mode and restart the unit, if it takes a new mode only when it starts')
    .option('--out <folder>', 'for the report and the backup', 'rig-report')
    .addOption(new Option('--defect <name>', 'with --sim: plant a defect').choices(Object.keys(DEFECTS)))
    .action(rig);
}
