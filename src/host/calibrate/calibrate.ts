// Checks each encoder, measures top speed and tunes the velocity gains. The unit keeps none of it.
import type { RobotConfig } from '../../config/types.js';
import { BridgeError } from '../../errors.js';
import { sleep, type Port } from '../port.js';
import { Driver } from '../rig/driver.js';
import { BenchMotor, type Gains } from './motor.js';
import { measureOpenLoop, type OpenLoop } from './open-loop.js';
import { tryGains, type StepResponse } from './step-response.js';
import { tune } from './tune.js';

export interface MotorCalibration extends OpenLoop {
  /** Its place in the config's `motors`, from 1. */
  motor: number;
  /** The values for the config. */
  maxSpeedCps: number;
  velocityPid: Gains;
  response: StepResponse;
  trials: StepResponse[];
}

export interface CalibrateOptions {
  /** From 1. By default all. */
  motors?: number[];
  signal?: AbortSignal;
  onStep?: (step: string) => void;
  onMotor?: (result: MotorCalibration) => void;
}

const RECONNECT_MS = 2000;

/** Gives the motors to calibrate, or throws for one that cannot be. */
export function chooseMotors({ outputs, motors, host, program, start }: RobotConfig, chosen?: number[]): number[] {
  const refuse = (cause: string, remedy: string): never => {
    throw new BridgeError('cannot-calibrate', cause, remedy);
  };
  const count = 2 * (outputs.packet?.addresses.length ?? 0);
  if (!count) refuse('Only packet mode reads encoders.', 'Use a config with "outputs.packet".');
  if (host.protocol !== 'native') {
    refuse('Calibration needs the native host protocol.', 'Set "host.protocol" to "native" for now, and flash again.');
  }
  if (program && start.trigger === 'auto') {
    refuse('The program starts by itself, and would drive the motors.', 'Remove "program" for now, and flash again.');
  }
  const numbers = [...new Set(chosen ?? Array.from({ length: count }, (_, index) => index + 1))];
  for (const number of numbers) {
    if (!(Number.isInteger(number) && number >= 1 && number <= count)) {
      refuse(`The config has no motor ${number}.`, `Its motors are 1 to ${count}.`);
    }
    if (motors[number - 1].softLimits) {
      refuse(
        `Motor ${number} has "softLimits", and calibration turns a motor without end.`,
        'Choose the others with --motors, or uncouple it from its load and use a config without them.',
      );
    }
  }
  return numbers;
}

export async function calibrate(
  config: RobotConfig,
  openBoard: () => Promise<Port>,
  options: CalibrateOptions = {},
): Promise<MotorCalibration[]> {
  const numbers = chooseMotors(config, options.motors);
  const board = await Driver.connect(openBoard, options.signal);
  try {
    if (!(await board.isBuiltFrom(config))) {
      const cause = "The board's firmware was built from another config.";
      throw new BridgeError('wrong-firmware', cause, 'Run `roboclaw-bridge flash` with this config.');
    }
    if ((await board.bridge.status()).mode !== 'packet') {
      throw new BridgeError(
        'no-feedback',
        'The board is not in packet mode.',
        'Set "mode" to "packet", flash, and run `setup`.',
      );
    }
    const results: MotorCalibration[] = [];
    for (const number of numbers) {
      const motor = new BenchMotor(board, config, number - 1);
      const onStep = (step: string): void => options.onStep?.(`${motor.name}: ${step}`);
      results.push({ motor: number, ...(await keepingGains(board, motor, () => measure(motor, onStep))) });
      options.onMotor?.(results[results.length - 1]);
    }
    return results;
  } catch (error) {
    throw error instanceof BridgeError ? await board.explain(error) : error;
  } finally {
    await board.undoHalt().catch(() => undefined);
    await board.bridge.close();
  }
}

/** Arms, works, stops, and gives the unit back the gains that it had, however the work ends. */
async function keepingGains<Result>(board: Driver, motor: BenchMotor, work: () => Promise<Result>): Promise<Result> {
  await board.arm();
  const { gains, maxSpeedCps } = await motor.readGains();
  const stopListening = await motor.listen();
  const putBack = async (): Promise<boolean> => {
    const endMs = board.clock.nowMs() + RECONNECT_MS;
    // A stop may have cut an exchange short, and the board then needs a moment to find the unit again.
    do {
      if (
        await motor.setGains(gains, maxSpeedCps).then(
          () => true,
          () => false,
        )
      )
        return true;
      await sleep(board.clock, RECONNECT_MS / 10);
    } while (board.clock.nowMs() < endMs);
    return false;
  };
  const leftOver = 'The unit still has trial gains: switch it off and on.';
  let result: Result;
  try {
    result = await work();
    await board.disarm();
  } catch (error) {
    await board.halt().catch(() => undefined);
    if ((await putBack()) || !(error instanceof BridgeError)) throw error;
    const { code, message, remedy } = await board.explain(error);
    throw new BridgeError(code, message, `${remedy} ${leftOver}`);
  } finally {
    stopListening();
  }
  if (await putBack()) return result;
  throw new BridgeError('not-restored', `${motor.name}'s gains could not be put back.`, leftOver);
}

async function measure(motor: BenchMotor, onStep: (step: string) => void): Promise<Omit<MotorCalibration, 'motor'>> {
  if (await motor.hasAbsoluteEncoder()) {
    const cause = `${motor.name} has an absolute encoder, which cannot follow a motor that turns without end.`;
    throw new BridgeError('cannot-calibrate', cause, 'Choose the others with --motors.');
  }
  const open = await measureOpenLoop(motor, onStep);
  // The slower way, so that every speed that the board accepts can be reached.
  const maxSpeedCps = Math.min(open.forwardCps, open.reverseCps);
  const trials: StepResponse[] = [];
  const response = await tune(async (gains) => {
    onStep(`trying P ${gains.p}, I ${gains.i}`);
    trials.push(await tryGains(motor, gains, maxSpeedCps, open));
    return trials[trials.length - 1];
  });
  if (!response) {
    throw new BridgeError(
      'no-gains',
      `${motor.name} reaches ${maxSpeedCps} counts/s, but none of ${trials.length} sets of gains held a speed smoothly.`,
      'Look for play in the gears, a loose encoder or one with too few counts. docs/calibrate.md has the limits.',
    );
  }
  const { p, i, d } = response;
  return { ...open, maxSpeedCps, velocityPid: { p, i, d }, response, trials };
}
