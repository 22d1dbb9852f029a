import { InvalidArgumentError, type Command } from 'commander';
import {
  addToolOptions,
  askAboutWheels,
  checkToolOptions,
  runTool,
  showStep,
  type ToolOptions,
} from '../motion-tool.js';
import { confirm } from '../prompt.js';

interface Options extends ToolOptions {
  motors?: number[];
  write?: boolean;
}

function parseMotors(text: string): number[] {
  if (/^\d+(,\d+)*$/.test(text)) return text.split(',').map(Number);
  throw new InvalidArgumentError('Give numbers from 1, such as 1,2.');
}

async function run(path: string, options: Options): Promise<void> {
  const { sim, json, yes } = options;
  checkToolOptions(options, ['port']);
  const { loadConfig } = await import('../../config/load.js');
  const { calibrate, chooseMotors } = await import('../../host/calibrate/calibrate.js');
  const { describeMotor, describeValues, writeValues } = await import('../../host/calibrate/offer.js');

  const { config } = loadConfig(path);
  const motors = chooseMotors(config, options.motors);
  await askAboutWheels(options);
  const say = (text: string): void => {
    showStep('');
    (json ? console.error : console.log)(text);
  };
  const report = await runTool(config, options, async ({ source, signal, openBoard }) => ({
    source,
    motors: await calibrate(config, openBoard, {
      ...{ motors, signal, onStep: showStep },
      onMotor: (result) => say(describeMotor(result)),
    }),
  }));

  if (json) console.log(JSON.stringify(report, null, 2));
  say(`\nFor ${path}:\n${describeValues(report.motors)}\n`);
  if (sim) say(`These values are ${report.source}. They do not carry over to a physical unit.`);
  const asks = !sim && !yes && process.stdin.isTTY;
  if (!(options.write || (asks && (await confirm(`Write them into ${path}?`))))) return say('The config is unchanged.');
  writeValues(path, report.motors, loadConfig);
  say(`Written into ${path}. Run \`setup\` to save them in the unit, and \`flash\` for the board.`);
}

export function register(program: Command): void {
  addToolOptions(
    program.command('calibrate').description('check the encoders, measure top speed and tune the velocity gains'),
  )
    .option('--motors <list>', 'such as 1,2, counted as in the config (default: all)', parseMotors)
    .option('--write', 'write the values into the config without asking')
    .action(run);
}
