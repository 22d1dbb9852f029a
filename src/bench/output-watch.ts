import { Signal } from '../sim/signal.js';
import type { Simulation } from '../sim/simulation.js';

/** The length of each motion frame that the firmware streams, by command. */
const MOTION_FRAME_BYTES: Record<number, number> = { 34: 8, 37: 12 };
const ENCODER_READS = [16, 78];
const KEPT_BYTES = 16;

/** Follows what the board tells the first unit's first motor, on the wire. */
export class OutputWatch {
  /** A new value. The time is that of its frame's first start bit, its pulse's rise, or its PWM write. */
  readonly changes = new Signal<[startUs: number]>();
  /** Packets accepted, over all units. */
  readonly packets = { motion: 0, encoders: 0 };
  private value?: number;

  constructor(private readonly sim: Simulation) {
    const { clock, config } = sim;
    const { rc, analog, serial, packet } = config.outputs;
    if (config.mode === 'packet' && packet) this.watchPackets(packet.tx);
    if (config.mode === 'serial' && serial) {
      sim.pin(serial.tx).bytes.listen((byte) => {
        const selected = !serial.select.length || sim.pin(serial.select[0]).high;
        if (selected && byte < 128) this.note(byte, clock.nowUs);
      });
    }
    // Mixed or not, a change to both motors moves S1.
    if (config.mode === 'rc' && rc) {
      let roseUs = 0;
      sim
        .pin(rc.s1)
        .edges.listen((high) => (high ? (roseUs = clock.nowUs) : this.note(Math.round(clock.nowUs - roseUs), roseUs)));
    }
    if (config.mode === 'analog' && analog) {
      const pin = sim.pin(analog.s1);
      pin.changes.listen(() => pin.drive.kind === 'pwm' && this.note(pin.drive.duty, clock.nowUs));
    }
  }

  private watchPackets(tx: string): void {
    const { clock, units } = this.sim;
    const startBits: { byte: number; atUs: number }[] = [];
    this.sim
      .pin(tx)
      .bytes.listen((byte) => startBits.push({ byte, atUs: clock.nowUs }) > KEPT_BYTES && startBits.shift());
    for (const unit of units) {
      unit.onCommand = ({ address, command, fields }) => {
        if (ENCODER_READS.includes(command)) this.packets.encoders++;
        const length = MOTION_FRAME_BYTES[command];
        if (!length) return;
        this.packets.motion++;
        // The next frame may have begun already.
        const first = [startBits.at(-length), startBits.at(-length - 1)].find((each) => each?.byte === address);
        if (unit === units[0] && first) this.note(fields[0], first.atUs);
      };
    }
  }

  private note(value: number, startUs: number): void {
    if (value === this.value) return;
    this.value = value;
    this.changes.emit(startUs);
  }
}
