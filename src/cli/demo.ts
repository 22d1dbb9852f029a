// What `npm start` shows: each of the four modes built, driven, stopped and hung in the simulator.
import { Command, Option } from 'commander';
import { buildFirmware } from '../build/build.js';
import { resolveConfig } from '../config/load.js';
import { stopTimes } from '../config/stop-times.js';
import type { Mode } from '../config/types.js';
import { MODES, unitMode } from '../config/unit-mode.js';
import { BridgeError } from '../errors.js';
import { Simulation, type EngineName } from '../sim/simulation.js';
import { formatTestDrive, testDrive, timeHang } from '../sim/test-drive.js';

const OUTPUTS: Record<Mode, { title: string; pins: object }> = {
  rc: { title: 'RC pulses', pins: { s1: 'D2', s2: 'D3' } },
  analog: { title: 'Analog', pins: { s1: 'D4', s2: 'D5' } },
  serial: { title: 'Standard serial', pins: { tx: 'D0' } },
  packet: { title: 'Packet serial', pins: { tx: 'D0', rx: 'D1' } },
};

/** Returns whether the motors did as commanded and stopped in time. */
async function showMode(mode: Mode, engine: EngineName): Promise<boolean> {
  const { title, pins } = OUTPUTS[mode];
  const safety = { stopLine: 'D10', button: 'D11' };
  const { config } = resolveConfig({ board: 'pi-pico', outputs: { [mode]: pins }, safety });
  const { bytes } = await buildFirmware(config);
  const simulation = await Simulation.create(config, { engine, bundle: bytes, probe: true });
  const unit = unitMode(config, mode, 0);
  console.log(`\n${title}: RoboClaw mode ${unit.mode}, option ${unit.option}; ${bytes.length} bytes of firmware\n`);

  const drive = testDrive(simulation);
  const hangMs = timeHang(simulation);
  const { limitMs = 0 } = stopTimes(config, mode).hang;
  const outcome = hangMs === null ? 'the motors did not stop' : `every motor was at zero duty in ${hangMs} ms`;
  const lines = `${formatTestDrive(drive)}\nWith the firmware hung, ${outcome}; the limit is ${limitMs} ms.`;
  console.log(lines.replace(/^(?=.)/gm, '  '));
  return drive.ok && hangMs !== null && hangMs <= limitMs;
}

const { engine } = new Command('npm start --')
  .addOption(new Option('--engine <name>', 'what runs the bundle').choices(['model', 'pico']).default('model'))
  .parse()
  .opts<{ engine: EngineName }>();

try {
  const kind = engine === 'pico' ? 'an emulated' : 'a modelled';
  console.log(`Building the firmware, and running it on ${kind} Pi Pico that is wired to a simulated RoboClaw.`);
  console.log('Commanded and measured are duties, from -1 to 1. Times are simulated.');
  const failed: Mode[] = [];
  for (const mode of MODES) if (!(await showMode(mode, engine))) failed.push(mode);
  if (failed.length) {
    throw new BridgeError('sim-failed', `\nThese modes failed: ${failed.join(', ')}.`, '"npm test" shows more.');
  }
  console.log('\nAll four modes drove and stopped. Start your own robot with: npx roboclaw-bridge init my-robot');
} catch (error) {
  if (!(error instanceof BridgeError)) throw error;
  console.error(`${error.message}\n${error.remedy}`.trimEnd());
  process.exitCode = 1;
}
