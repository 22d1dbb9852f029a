import type { Battery } from './battery.js';
import { Channel } from './channel.js';
import { readConfigWord, type UnitSetup } from './config-word.js';
import type { Generation } from './generation.js';
import type { Motor } from './motor.js';
import { clamp, FULL_DUTY, type Pair, TICK_HZ } from './numbers.js';
import { type PinFunction, pinFunctions } from './pin-functions.js';
import { ENCODER_MODE, type Settings } from './settings.js';
import { type Condition, type Fault, statusWord } from './status.js';
import { TravelSwitch } from './travel-switch.js';

/** What the unit's firmware can sense and drive. It outlives a restart. */
export interface Hardware {
  readonly motors: Pair<Motor>;
  readonly battery: Battery;
  logicVolts: number;
  temperatureC: number;
  temperature2C: number;
  /** Whether S3 (0), S4 (1) or S5 (2) is low. */
  isAsserted(pin: number): boolean;
}

const WARM_C = 85;
const HOT_C = 100;
/** Above this the main battery is a fault, whatever the limits say. */
const MAIN_FAULT_VOLTS = 40;
const DEFAULT_HOMING_SHARE = FULL_DUTY / 4;
const RELEASE_AUTOMATICALLY = 0x55;
const SIDES = [0, 1] as const;
const NAMES = ['m1', 'm2'] as const;

/** The running firmware, from one start to the next: it turns the channels' demands into safe bridge outputs. */
export class Controller {
  readonly channels: Pair<Channel>;
  setup!: UnitSetup;
  pins!: PinFunction[];
  ticks = 0;
  estopLatched = false;
  /** These last until the next start. */
  readonly faults = new Set<Fault>();
  /** The latest drive and turn of commands 8 to 13. */
  readonly mix: { drive?: number; turn?: number } = {};

  private readonly switches: Pair<TravelSwitch>;
  private readonly limiting: Pair<Condition | undefined> = [undefined, undefined];
  private readonly idleTicks: Pair<number> = [0, 0];
  private readonly homing: Pair<boolean> = [false, false];
  private readonly detectedCells: number;
  /** Features that older firmware lacks. */
  private readonly has: { reversal: boolean; idleMode: boolean; regenerationLimit: boolean; wideStatus: boolean };

  constructor(
    readonly hardware: Hardware,
    readonly generation: Generation,
    public settings: Settings,
  ) {
    const wideStatus = generation.atLeast('4.1.29');
    this.has = {
      wideStatus,
      reversal: wideStatus,
      idleMode: generation.isNew(160),
      regenerationLimit: generation.isNew(133),
    };
    this.channels = [new Channel(() => this.settings.motors[0]), new Channel(() => this.settings.motors[1])];
    this.switches = [new TravelSwitch(this.channels[0]), new TravelSwitch(this.channels[1])];
    this.detectedCells = Math.ceil(hardware.battery.volts / 4.25);
    this.applySettings();
    for (const side of SIDES) {
      this.homing[side] = this.pins[side + 1].startsWith('auto-home');
      const share = generation.isNew(105) ? settings.auxDuties[side + 1] : settings.motors[side].homingShare;
      if (this.homing[side]) this.channels[side].runDuty(-(share || DEFAULT_HOMING_SHARE) / FULL_DUTY);
    }
  }

  applySettings(): void {
    const before: UnitSetup | undefined = this.setup;
    this.setup = readConfigWord(this.settings.config);
    this.pins = pinFunctions(this.settings.pinCodes, this.generation, this.setup.input);
    if (before?.swapEncoders !== this.setup.swapEncoders) for (const { counter } of this.channels) counter.rewire();
    this.readEncoders();
  }

  /** Whether an input with this function is low. */
  asserted(role: PinFunction): boolean {
    for (let pin = 0; pin < 3; pin++) if (this.pins[pin] === role && this.hardware.isAsserted(pin)) return true;
    return false;
  }

  get estopped(): boolean {
    return this.estopLatched || this.asserted('estop') || this.asserted('estop-latching');
  }

  get mainVolts(): number {
    return this.hardware.battery.terminalVolts + this.settings.trims.main / 10;
  }

  get logicVolts(): number {
    return this.hardware.logicVolts + this.settings.trims.logic / 10;
  }

  get mainHigh(): boolean {
    return this.mainVolts > this.settings.mainBattery.max / 10;
  }

  get mainLow(): boolean {
    const cutoff = this.setup.batteryCutoff;
    const cells = cutoff === 1 ? this.detectedCells : cutoff;
    return this.mainVolts < Math.max(this.settings.mainBattery.min / 10, cells * 3);
  }

  get conditions(): Condition[] {
    const present: [Condition | undefined, boolean][] = [
      ['estop', this.estopped],
      ['main-high', this.mainHigh],
      ['main-low', this.mainLow],
      ['temperature', this.hardware.temperatureC >= WARM_C],
      ['temperature-2', this.hardware.temperature2C >= WARM_C],
      ['s4-active', this.switches[0].active],
      ['s5-active', this.switches[1].active],
      [this.limiting[0], true],
      [this.limiting[1], true],
    ];
    return [...this.faults, ...present.flatMap(([condition, holds]) => (condition && holds ? [condition] : []))];
  }

  get status(): number {
    return statusWord(this.conditions, this.has.wideStatus);
  }

  /** -1 if the settings turn this motor round. */
  polarity(side: number): number {
    return this.has.reversal && this.settings.motors[side].encoderMode & ENCODER_MODE.reverseMotor ? -1 : 1;
  }

  /** Motion commands wait until automatic homing is over. */
  isHoming(side: number): boolean {
    return this.homing[side];
  }

  stopMotors(): void {
    for (const side of SIDES) if (!this.homing[side]) this.channels[side].stop();
    this.mix.drive = this.mix.turn = undefined;
  }

  readEncoders(): void {
    for (const side of SIDES) {
      const motor = this.hardware.motors[this.setup.swapEncoders ? 1 - side : side];
      const mode = this.settings.motors[side].encoderMode;
      this.channels[side].counter.follow(motor.sensedCounts, this.has.reversal ? mode : mode & ENCODER_MODE.absolute);
    }
  }

  tick(): void {
    this.ticks++;
    for (const side of SIDES) {
      const channel = this.channels[side];
      channel.counter.tick();
      if (!this.isCut(side)) channel.tick();
      this.idleTicks[side]++;
      const timeout = this.settings.motors[side].homingTimeoutTicks;
      if (this.homing[side] && (this.switches[side].active || (timeout > 0 && this.ticks >= timeout))) {
        this.homing[side] = false;
        channel.stop();
      }
    }
    this.latchFaults();
  }

  /** Sets both bridges from the present demands, pins and limits. */
  drive(): void {
    if (this.settings.estopRule === RELEASE_AUTOMATICALLY) this.estopLatched = false;
    else if (this.asserted('estop-latching')) this.estopLatched = true;
    for (const side of SIDES) {
      const channel = this.channels[side];
      const motor = this.hardware.motors[side];
      this.switches[side].update(this.pins[side + 1], this.hardware.isAsserted(side + 1));
      const cut = this.isCut(side);
      if (cut) channel.suspend();
      else channel.settle();
      const demand = this.switches[side].bars(channel.demand) ? 0 : channel.demand;
      if (demand !== 0) this.idleTicks[side] = 0;
      this.limiting[side] = undefined;
      motor.coasting = cut ? this.mainLow && !this.estopped : demand === 0 && this.coastsWhenIdle(side);
      motor.duty = demand === 0 ? 0 : this.limitCurrent(side, demand * this.polarity(side));
    }
  }

  private isCut(side: number): boolean {
    const stopped = this.estopped || this.asserted(side === 0 ? 'stop-m1' : 'stop-m2');
    return stopped || this.faults.size > 0 || this.mainHigh || this.mainLow;
  }

  private coastsWhenIdle(side: number): boolean {
    const mode = this.settings.motors[side].idleMode;
    return this.has.idleMode && mode < 0x80 && this.idleTicks[side] >= (mode * TICK_HZ) / 10;
  }

  private limitCurrent(side: number, duty: number): number {
    const { motors, battery, temperatureC, temperature2C } = this.hardware;
    const settings = this.settings.motors[side];
    const derating = clamp((HOT_C - Math.max(temperatureC, temperature2C)) / (HOT_C - WARM_C), 0, 1);
    const direction = Math.sign(duty);
    const dutyAt = (amps: number): number => direction * motors[side].dutyFor(direction * amps, battery.terminalVolts);
    const most = dutyAt((settings.maxCurrent10mA / 100) * derating);
    const least = this.has.regenerationLimit && settings.minCurrent10mA < 0 ? dutyAt(settings.minCurrent10mA / 100) : 0;
    const size = Math.abs(duty);
    if (size > most) this.limiting[side] = `${NAMES[side]}-over-current`;
    else if (size < least) this.limiting[side] = `${NAMES[side]}-regeneration`;
    return direction * clamp(clamp(size, least, most), 0, 1) || 0;
  }

  private latchFaults(): void {
    const { faults, hardware, settings } = this;
    if (hardware.temperatureC >= HOT_C) faults.add('temperature-fault');
    if (hardware.temperature2C >= HOT_C) faults.add('temperature-2-fault');
    if (this.mainVolts > MAIN_FAULT_VOLTS) faults.add('main-high-fault');
    if (this.logicVolts > settings.logicBattery.max / 10) faults.add('logic-high-fault');
    if (this.logicVolts < settings.logicBattery.min / 10) faults.add('logic-low-fault');
    for (const side of SIDES) {
      const { speedErrorLimit, positionErrorLimit } = settings.motors[side];
      const { speedErrorCps, positionErrorCounts } = this.channels[side];
      if (speedErrorLimit && Math.abs(speedErrorCps) > speedErrorLimit) faults.add(`${NAMES[side]}-speed-fault`);
      if (positionErrorLimit && Math.abs(positionErrorCounts) > positionErrorLimit) {
        faults.add(`${NAMES[side]}-position-fault`);
      }
    }
  }
}
