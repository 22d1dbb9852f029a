import { FACTORY_SPEED_CPS } from '../config/defaults.js';
import type { MotorConfig, RobotConfig } from '../config/types.js';
import { MODES, unitCount, unitMode } from '../config/unit-mode.js';
import type { SimClock } from './clock.js';
import type { MotorOptions } from './unit/motor.js';
import { SimulatedRoboClaw, type UnitOptions } from './unit/roboclaw.js';
import type { MotorSettings } from './unit/settings.js';
import type { WorldFile } from './world/file.js';

const VELOCITY_GAIN_SCALE = 65536;
const POSITION_GAIN_SCALE = 1024;
const ENDLESS = { minCounts: -2e9, maxCounts: 2e9 };

type Span = { minCounts: number; maxCounts: number };

/** An inverted motor is mounted the other way round, so its shaft turns backwards to drive forwards. */
export function forwardSign({ invert }: MotorConfig): number {
  return invert ? -1 : 1;
}

function atShaft(span: Span, motor: MotorConfig): Span {
  return motor.invert ? { minCounts: -span.maxCounts, maxCounts: -span.minCounts } : span;
}

function scaled({ p, i, d }: Record<'p' | 'i' | 'd', number>, scale: number): Record<'p' | 'i' | 'd', number> {
  return { p: Math.round(p * scale), i: Math.round(i * scale), d: Math.round(d * scale) };
}

function tune(settings: MotorSettings, motor: MotorConfig): void {
  const { velocityPid, positionPid, maxCurrentA, softLimits } = motor;
  settings.velocity.qpps = motor.maxSpeedCps;
  if (maxCurrentA !== undefined) settings.maxCurrent10mA = Math.round(maxCurrentA * 100);
  if (velocityPid) Object.assign(settings.velocity, scaled(velocityPid, VELOCITY_GAIN_SCALE));
  if (!positionPid) return;
  const { minCounts: min, maxCounts: max } = atShaft(softLimits ?? ENDLESS, motor);
  const { maxI, deadzoneCounts: deadzone } = positionPid;
  settings.position = { ...scaled(positionPid, POSITION_GAIN_SCALE), maxI, deadzone, min, max };
}

/** The top speed that the config claims for a motor, if it claims one. */
function claimedSpeedCps({ drive }: RobotConfig, motor: MotorConfig): number | undefined {
  if (motor.maxSpeedCps !== FACTORY_SPEED_CPS) return motor.maxSpeedCps;
  if (!drive?.topSpeedMps || !drive.countsPerRev || motor.side === 'none') return undefined;
  return (drive.topSpeedMps * drive.countsPerRev) / (Math.PI * drive.wheelDiameterM);
}

function motorOptions(config: RobotConfig, world: WorldFile, index: number): Partial<MotorOptions> {
  const motor = config.motors[index];
  const freeSpeedCps = claimedSpeedCps(config, motor);
  const options = { ...(freeSpeedCps && { freeSpeedCps }), ...world.motors?.[index] };
  if (options.loadA) options.loadA *= forwardSign(motor);
  if (options.positionCounts) options.positionCounts *= forwardSign(motor);
  if (options.endStops) options.endStops = atShaft(options.endStops, motor);
  return options;
}

/** Units as `setup` would leave them. One that the starting mode does not use is set for a mode that does. */
export function createUnits(
  clock: SimClock,
  config: RobotConfig,
  world: WorldFile,
  overrides: (Partial<UnitOptions> | undefined)[] = [],
): SimulatedRoboClaw[] {
  const { firmware } = config.sim;
  return Array.from({ length: config.motors.length / 2 }, (_, index) => {
    const mode = [config.mode, ...MODES].find((each) => index < unitCount(config, each)) ?? config.mode;
    const own = overrides[index] ?? {};
    const switches = world.switches?.filter((each) => each.function && (each.motor - 1) >> 1 === index) ?? [];
    return new SimulatedRoboClaw(clock, {
      ...unitMode(config, mode, index),
      firmware: firmware[index] ?? firmware.at(-1),
      stopInput: config.safety.stopLine ? config.safety.stopInput : 'factory',
      pins: Object.fromEntries(switches.map((each) => [each.input, each.function])),
      battery: world.batteryVolts ? { volts: world.batteryVolts } : {},
      ...own,
      motors: [0, 1].map((side) => ({ ...motorOptions(config, world, 2 * index + side), ...own.motors?.[side] })),
      configure(settings) {
        settings.motors.forEach((each, side) => tune(each, config.motors[2 * index + side]));
        own.configure?.(settings);
      },
    });
  });
}
