// One motor, reached through the board, so that its stop line, button and command timeout stay in force.
import { BOARDS } from '../../../board/index.js';
import type { MotorConfig, RobotConfig } from '../../config/types.js';
import { BridgeError } from '../../errors.js';
import type { Telemetry } from '../client/types.js';
import type { Driver } from '../rig/driver.js';

export interface Gains {
  p: number;
  i: number;
  d: number;
}

/** Counts are positive forwards, and the time is the board's when it asked the unit. */
export interface Sample {
  timeMs: number;
  counts: number;
  /** Of the other motor on the same unit. */
  otherCounts: number;
  /** The mean since the sample before. */
  speedCps: number;
}

/** M1's commands. M2's are one higher. */
const COMMAND = { readSpeed: 18, setGains: 28, duty: 32, speed: 35, speedRamped: 38, readGains: 55 };
const READ_DUTIES = 48;
const READ_ENCODER_MODES = 91;
const ABSOLUTE = 1;
const GAIN_SCALE = 65536;
const FULL_DUTY = 32767;
const TELEMETRY_HZ = 50;
const CRYSTAL_ERROR = 0.001;
const SPEED_READS = 8;
const LOOK_MS = 20;
/** Longer than an ESP32 holds replies back. */
const STALE_MS = 600;

export class BenchMotor {
  readonly name: string;
  readonly settings: MotorConfig;
  readonly samples: Sample[] = [];
  /** Looks at the samples during each wait, and throws to end the run. */
  guard?: () => void;
  private readonly address: number;
  private readonly side: number;
  private readonly sign: number;
  private heardMs = 0;
  /** How much faster than the unit's the board's clock runs. */
  private clockRate = 1;

  constructor(
    private readonly board: Driver,
    private readonly config: RobotConfig,
    private readonly index: number,
  ) {
    this.name = `Motor ${index + 1}`;
    this.settings = config.motors[index];
    this.address = config.outputs.packet!.addresses[index >> 1];
    this.side = index % 2;
    this.sign = this.settings.invert ? -1 : 1;
  }

  /** Collects samples until the returned function is called. */
  async listen(): Promise<() => void> {
    await this.board.bridge.telemetry(Math.min(TELEMETRY_HZ, this.config.loopHz));
    this.heardMs = this.board.clock.nowMs();
    return this.board.bridge.on('telemetry', (telemetry) => this.take(telemetry));
  }

  /** Waits, and gives the samples that came meanwhile. */
  async record(durationMs: number): Promise<Sample[]> {
    const { clock } = this.board;
    const first = this.samples.length;
    const endMs = clock.nowMs() + durationMs;
    while (clock.nowMs() < endMs || this.samples.length < first + 2) {
      await this.board.wait(LOOK_MS);
      this.guard?.();
      if (clock.nowMs() - this.heardMs > STALE_MS) {
        throw new BridgeError('no-readings', `${this.name}'s readings have ceased.`, 'Check the link to the unit.');
      }
    }
    return this.samples.slice(first);
  }

  /** Through the board's ramp. Resolves when the ramp should be over. */
  async rampTo(duty: number, fromDuty: number): Promise<void> {
    await this.board.duty(this.config.motors.map((_, index) => (index === this.index ? duty : 0)));
    await this.record((1000 * Math.abs(duty - fromDuty)) / this.settings.dutyRampPerS);
  }

  stepToDuty(duty: number): Promise<void> {
    return this.move(COMMAND.duty, Math.round(this.sign * duty * FULL_DUTY));
  }

  stepToSpeed(speedCps: number): Promise<void> {
    return this.move(COMMAND.speed, Math.round(this.sign * speedCps));
  }

  rampToSpeed(speedCps: number, accelCps2: number): Promise<void> {
    return this.move(COMMAND.speedRamped, Math.ceil(accelCps2), Math.round(this.sign * speedCps));
  }

  async readDuty(): Promise<number> {
    this.board.keepAlive();
    this.guard?.();
    return (this.sign * (await this.board.bridge.packet(this.address, READ_DUTIES))[this.side]) / FULL_DUTY;
  }

  /**
   * Takes the board's figure for a speed that is steady now, and gives what to multiply it by. A board without a
   * crystal may be 10 % off, and the unit counts speed by its own clock. Later samples are corrected.
   */
  async matchClock(speedCps: number): Promise<number> {
    if (BOARDS[this.config.board].clockError < CRYSTAL_ERROR) return 1;
    let sumCps = 0;
    for (let count = 0; count < SPEED_READS; count++) {
      this.board.keepAlive();
      sumCps += Math.abs((await this.board.bridge.packet(this.address, COMMAND.readSpeed + this.side))[0]);
    }
    const factor = sumCps / SPEED_READS / Math.abs(speedCps);
    this.clockRate *= factor;
    return factor;
  }

  async hasAbsoluteEncoder(): Promise<boolean> {
    return ((await this.board.bridge.packet(this.address, READ_ENCODER_MODES))[this.side] & ABSOLUTE) !== 0;
  }

  /** The wire's integers are exact in these numbers, so what is read can be written back unchanged. */
  async readGains(): Promise<{ gains: Gains; maxSpeedCps: number }> {
    const [p, i, d, maxSpeedCps] = await this.board.bridge.packet(this.address, COMMAND.readGains + this.side);
    return { gains: { p: p / GAIN_SCALE, i: i / GAIN_SCALE, d: d / GAIN_SCALE }, maxSpeedCps };
  }

  async setGains({ p, i, d }: Gains, maxSpeedCps: number): Promise<void> {
    const raw = [d, p, i].map((gain) => Math.round(gain * GAIN_SCALE));
    await this.board.bridge.packet(this.address, COMMAND.setGains + this.side, ...raw, maxSpeedCps);
  }

  private async move(command: number, ...fields: number[]): Promise<void> {
    const { board } = this;
    await board.fallSilent();
    board.check();
    await board.bridge.packet(this.address, command + this.side, ...fields);
    await board.command(() => board.bridge.renew());
  }

  private take({ timeMs, motors, units }: Telemetry): void {
    const ageMs = units[this.index >> 1]?.ageMs;
    const [{ counts, speedCps }, other] = [motors[this.index], motors[this.index ^ 1]];
    if (ageMs === null || ageMs === undefined || counts === undefined || speedCps === undefined) return;
    const takenMs = timeMs - ageMs;
    const last = this.samples.at(-1);
    // A sample is repeated until its unit's next turn.
    if (last && takenMs - last.timeMs < 500 / this.config.loopHz) return;
    this.heardMs = this.board.clock.nowMs();
    this.samples.push({ timeMs: takenMs, counts, otherCounts: other.counts ?? 0, speedCps: speedCps * this.clockRate });
  }
}
