import type { Controller } from './controller.js';
import { clamp, type Pair } from './numbers.js';
import { ENCODER_MODE, type InputShape } from './settings.js';

interface Range {
  min: number;
  centre: number;
  max: number;
}

const COUNTS_PER_VOLT = 2047 / 2;
/** RC in µs, analog in ADC counts. */
const RANGES: Record<'rc' | 'analog', Record<'mcu' | 'learning', Range>> = {
  rc: { mcu: { min: 1120, centre: 1520, max: 1920 }, learning: { min: 1250, centre: 1500, max: 1750 } },
  analog: { mcu: { min: 0, centre: 1023.5, max: 2047 }, learning: { min: 512, centre: 1023.5, max: 1535 } },
};
const LEARNING_US = 1e6;
const FLIP_ABOVE_US = 1520;

/** One RC or analog input, with what it has learnt. */
class Stick {
  /** From -1 to 1, or undefined while there is no signal or the centre is still being learnt. */
  value?: number;
  private firstUs?: number;
  private sum = 0;
  private samples = 0;
  private lowest = Infinity;
  private highest = -Infinity;

  read(raw: number, nowUs: number, start: Range, learns: boolean, shape: InputShape): void {
    let centre = shape.centre || start.centre;
    if (learns) {
      this.firstUs ??= nowUs;
      if (nowUs - this.firstUs < LEARNING_US) {
        this.sum += raw;
        this.samples++;
        return;
      }
      centre = this.sum / this.samples;
      this.lowest = Math.min(this.lowest, raw);
      this.highest = Math.max(this.highest, raw);
    }
    const forward = raw >= centre;
    const span = forward
      ? Math.max(shape.max || start.max, this.highest) - centre
      : centre - Math.min(shape.min || start.min, this.lowest);
    const size = Math.min(1, Math.abs(raw - centre) / Math.max(span, 1));
    const deadband = (forward ? shape.forwardDeadband : shape.reverseDeadband) / 1000;
    this.value = size <= deadband ? 0 : forward ? size : -size;
  }
}

/** Modes 1 to 4: S1 and S2 as pulse widths or voltages, turned into moves. */
export class Sticks {
  private readonly sticks: Pair<Stick> = [new Stick(), new Stick()];
  private flipPulseUs = 0;

  constructor(private readonly controller: Controller) {}

  pulse(input: number, widthUs: number, nowUs: number): void {
    this.read(input, widthUs, nowUs, 'rc');
  }

  volts(input: number, volts: number, nowUs: number): void {
    this.read(input, clamp(Math.round(volts * COUNTS_PER_VOLT), 0, 2047), nowUs, 'analog');
  }

  flipPulse(widthUs: number): void {
    this.flipPulseUs = widthUs;
  }

  loseSignal(input: number): void {
    this.sticks[input].value = undefined;
  }

  /** Hands the present inputs to both channels. */
  command(): void {
    const { setup } = this.controller;
    const flipped = setup.flipByPulse ? this.flipPulseUs > FLIP_ABOVE_US : this.controller.asserted('flip');
    const sign = flipped ? -1 : 1;
    const curve = (value?: number): number | undefined => value && value * (setup.exponential ? Math.abs(value) : 1);
    const first = curve(this.sticks[0].value);
    const second = curve(this.sticks[1].value);
    if (!setup.mixed) {
      this.commandMotor(0, first && sign * first);
      this.commandMotor(1, second && sign * second);
    } else if (first === undefined || second === undefined) {
      this.controller.stopMotors();
    } else {
      this.commandMotor(0, clamp(sign * first + second, -1, 1));
      this.commandMotor(1, clamp(sign * first - second, -1, 1));
    }
  }

  private read(input: number, raw: number, nowUs: number, kind: 'rc' | 'analog'): void {
    const { setup, settings } = this.controller;
    const start = RANGES[kind][setup.mcu ? 'mcu' : 'learning'];
    this.sticks[input].read(raw, nowUs, start, !setup.mcu, settings.inputs[input]);
  }

  private commandMotor(side: number, share: number | undefined): void {
    const controller = this.controller;
    if (controller.isHoming(side)) return;
    const channel = controller.channels[side];
    const { encoderMode, position, velocity, defaultAccel } = controller.settings.motors[side];
    const closedLoop = encoderMode & ENCODER_MODE.inRcAndAnalog && !controller.asserted('encoder-toggle');
    if (share === undefined) channel.stop();
    else if (!closedLoop) channel.runDuty(share);
    else if (position.p > 0) channel.run(channel.moveToShare(share));
    else channel.run({ kind: 'speed', speed: share * velocity.qpps, accel: defaultAccel });
  }
}
