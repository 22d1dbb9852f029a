import assert from 'node:assert/strict';
import { SimClock } from '../../../src/sim/clock.js';
import type { Terminal } from '../../../src/sim/terminals.js';
import { framesOf } from '../../../src/sim/unit/frames.js';
import { generationOf } from '../../../src/sim/unit/generation.js';
import { SimulatedRoboClaw, type UnitOptions } from '../../../src/sim/unit/roboclaw.js';

export const KEY = 0xe22eab7a;
export const HALF = 16384;

export function near(actual: number, expected: number, within: number) {
  assert.ok(Math.abs(actual - expected) <= within, `${actual} is not within ${within} of ${expected}`);
}

function crc(bytes: number[]) {
  let value = 0;
  for (const byte of bytes) {
    const x = (value >> 8) ^ byte;
    const y = x ^ (x >> 4);
    value = ((value << 8) ^ (y << 12) ^ (y << 5) ^ y) & 0xffff;
  }
  return [value >> 8, value & 0xff];
}

const width = (type: string) => Number(type.slice(1)) / 8;

/** One unit on a clock, with the other end of each of its wires. By default packet serial at 115200 baud. */
export class Bench {
  readonly clock = new SimClock();
  readonly unit: SimulatedRoboClaw;
  readonly sent: { byte: number; baud: number; openDrain: boolean; timeUs: number }[] = [];
  private readonly frames;

  constructor(options: Partial<UnitOptions> = {}) {
    this.unit = new SimulatedRoboClaw(this.clock, { mode: 7, option: 6, ...options });
    this.unit.onTransmit = (byte, baud, openDrain) =>
      this.sent.push({ byte, baud, openDrain, timeUs: this.clock.nowUs });
    this.frames = framesOf(generationOf(this.unit.firmware, options.layouts, options.mcpCommands));
  }

  get m1() {
    return this.unit.motors[0];
  }

  get m2() {
    return this.unit.motors[1];
  }

  get duties() {
    return this.unit.motors.map((motor) => Math.round(motor.duty * 100) / 100 + 0);
  }

  run(ms: number) {
    this.clock.advanceTo(this.clock.nowUs + ms * 1000);
  }

  /** Returns the milliseconds it took. */
  until(done: () => boolean, limitMs = 5000) {
    let ms = 0;
    for (; !done(); ms++) {
      assert.ok(ms < limitMs, `still waiting after ${limitMs} ms`);
      this.run(1);
    }
    return ms;
  }

  request(command: number, fields: number[] = [], address = 0x80) {
    const frame = this.frames.get(command);
    assert.ok(frame, `this firmware has no command ${command}`);
    assert.equal(fields.length, frame.request.length);
    const body = frame.request.flatMap((type, i) =>
      Array.from({ length: width(type) }, (_, n) => (fields[i] >> (8 * (width(type) - 1 - n))) & 0xff),
    );
    const bytes = [address, command, ...body];
    return frame.reply ? bytes : [...bytes, ...crc(bytes)];
  }

  uart(bytes: number[], baud = this.unit.setup.baud) {
    for (const byte of bytes) {
      this.run(10_000 / baud);
      this.unit.receiveByte(byte, baud);
    }
  }

  usb(bytes: number[]) {
    const reply: number[] = [];
    this.unit.onUsbTransmit = (chunk) => reply.push(...chunk);
    this.unit.receiveUsb(Uint8Array.from(bytes));
    this.run(0);
    return reply;
  }

  write(command: number, ...fields: number[]) {
    assert.deepEqual(this.usb(this.request(command, fields)), [0xff], `no ack for ${command}`);
  }

  read(command: number, ...fields: number[]) {
    const request = this.request(command, fields);
    const reply = Buffer.from(this.usb(request));
    assert.deepEqual([...reply.subarray(-2)], crc([...request, ...reply.subarray(0, -2)]));
    let end = 0;
    return (this.frames.get(command)!.reply as string[]).map((type) => {
      end += width(type);
      return reply[type[0] === 's' ? 'readIntBE' : 'readUIntBE'](end - width(type), width(type));
    });
  }

  pulse(terminal: Terminal, widthUs: number) {
    this.unit.setLevel(terminal, false);
    this.unit.setLevel(terminal, true);
    this.run(widthUs / 1000);
    this.unit.setLevel(terminal, false);
  }

  /** RC frames at 50 Hz. It returns as the last pulse ends. */
  pulses(s1Us: number, s2Us: number, frames = 1) {
    for (let frame = 0; frame < frames; frame++) {
      this.run(20 - (s1Us + s2Us) / 1000);
      this.pulse('S1', s1Us);
      this.pulse('S2', s2Us);
    }
  }

  volts(s1: number, s2: number) {
    this.unit.setVolts('S1', s1);
    this.unit.setVolts('S2', s2);
  }
}
