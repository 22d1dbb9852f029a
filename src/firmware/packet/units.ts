// What is known of each RoboClaw on the bus.
import type { UnitState } from '../../protocol/probe.js';
import { ADDRESSES, UNITS } from '../settings.js';

export interface Unit extends UnitState {
  address: number;
  firstMotor: number;
  up: boolean;
  /** Why the last attempt to connect or to arm failed. */
  problem?: string;
  /** The reply to command 21, without its CRC. */
  versionText: string;
  /** The whole reply to command 99. It marks a known place in the stream of replies. */
  signature: string;
  /** Whether the unit took command 14. */
  timesOut: boolean;
  restarts: number;

  stopFrame: string;
  windDownFrame: string;
  encoderRequest: string;
  encoderSeed: number;

  /** When the latest encoder sample was taken; zero before the first. */
  sampleS: number;
  /** The next sample follows a gap, a restart or a write to the counters. */
  irregular: boolean;
  restarted: boolean;
  /** Samples up to this time, and the next, set the counts without moving the pose. */
  adoptUntilS: number;

  /** In the 32-bit layout, whatever the firmware. */
  status: number;
  /** When it was last heard; kept only by a loop too fast for requests. */
  statusS: number;
  batteryDecivolts: number;
  temperatureDecidegrees: number;
  guardDueS: number;
  lowSinceS: number;
  /** Seen moving well after a stop. */
  moving?: boolean;
}

// From a copy, so that the build can still fold the constant's elements.
export const units: Unit[] = ADDRESSES.slice().map(
  (address, index) =>
    ({
      // Properties are found by a linear search, so those that each tick reads come first.
      sampleS: 0,
      irregular: true,
      guardDueS: 0,
      address,
      firstMotor: 2 * index,
      encoderSeed: 0,
      encoderRequest: '',
      up: false,
      version: 0,
      restarts: 0,
      // Before any sample, so that the first is adopted and no other.
      adoptUntilS: 1e-6,
      status: 0,
      batteryDecivolts: 0,
      temperatureDecidegrees: 0,
    }) as Unit,
);

/**
 * The number of a unit's M1 (side 0) or M2 (side 1) among all motors.
 * @inline
 */
export function motorOf(unit: Unit, side: number): number {
  return UNITS === 1 ? side : unit.firstMotor + side;
}

export function findUnit(address: number): Unit | undefined {
  return units.find((unit) => unit.address === address);
}
