import { closeSync, openSync, writeSync } from 'node:fs';
import { pinClaims } from '../config/pins.js';
import type { SimClock } from './clock.js';
import type { Simulation } from './simulation.js';
import type { Line } from './wiring/pin.js';
import { byteUs, FRAME_BITS, frameBit } from './wiring/uart.js';

/** Fine enough for a decoder at 460800 baud. */
const TICKS_PER_US = 10;
const MOTOR_SAMPLE_MS = 1;
const FLUSH_CHARACTERS = 65536;

/** A Value Change Dump, written as the changes happen. */
class VcdFile {
  private declarations = '';
  private changes = '';
  private count = 0;
  private tick = -1;
  private descriptor?: number;

  constructor(
    private readonly clock: SimClock,
    path: string,
  ) {
    this.descriptor = openSync(path, 'w');
  }

  /** Returns the function that records the signal's next value. */
  declare<Value extends boolean | number>(name: string, initial: Value): (value: Value) => void {
    const id = `s${this.count++}`;
    this.declarations += `$var ${typeof initial === 'boolean' ? 'wire 1' : 'real 64'} ${id} ${name} $end\n`;
    let last = '';
    const record = (value: Value): void => {
      const change = typeof value === 'boolean' ? `${Number(value)}${id}\n` : `r${Number(value.toFixed(4))} ${id}\n`;
      if (change === last || this.descriptor === undefined) return;
      last = change;
      this.stamp();
      this.changes += change;
      if (this.changes.length > FLUSH_CHARACTERS) this.flush();
    };
    record(initial);
    return record;
  }

  begin(): void {
    const scope = `$scope module robot $end\n${this.declarations}$upscope $end\n`;
    this.changes = `$timescale ${1000 / TICKS_PER_US} ns $end\n${scope}$enddefinitions $end\n${this.changes}`;
  }

  close(): void {
    if (this.descriptor === undefined) return;
    this.stamp();
    this.flush();
    closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private stamp(): void {
    const tick = Math.round(this.clock.nowUs * TICKS_PER_US);
    if (tick !== this.tick) this.changes += `#${tick}\n`;
    this.tick = tick;
  }

  private flush(): void {
    if (this.descriptor !== undefined) writeSync(this.descriptor, this.changes);
    this.changes = '';
  }
}

/** Records a line's levels, with its UART bytes drawn as bits. */
function traceLine(file: VcdFile, clock: SimClock, name: string, line: Line): (() => void)[] {
  const record = file.declare<boolean>(name, line.high);
  const drawByte = (byte: number, baud: number): void => {
    record(false);
    for (let bit = 1; bit < FRAME_BITS; bit++) {
      clock.schedule((bit * byteUs(baud)) / FRAME_BITS, () => record(frameBit(byte, bit)));
    }
  };
  return [line.edges.listen(record), line.bytes.listen(drawByte)];
}

/** Traces the wires and motors to a file for PulseView or GTKWave. Returns the function that finishes the file. */
export function traceToVcd(simulation: Simulation, path: string): () => void {
  const { clock, config } = simulation;
  const file = new VcdFile(clock, path);
  const removers = traceLine(file, clock, 'stop_line', simulation.stopLine);
  // An analog pin's PWM is too fast to be simulated edge by edge; it shows as volts at the unit.
  const claims = pinClaims(config).filter((claim) => claim.job !== 'analog');
  for (const pin of new Set(claims.map((claim) => claim.pin))) {
    removers.push(...traceLine(file, clock, pin, simulation.pin(pin)));
  }
  simulation.units.forEach((unit, index) => {
    for (const [terminal, input] of Object.entries(simulation.inputs[index])) {
      const name = `unit${index + 1}_${terminal}`;
      removers.push(...traceLine(file, clock, name, input));
      if (config.outputs.analog) removers.push(input.voltages.listen(file.declare(`${name}_volts`, input.volts)));
    }
    unit.motors.forEach((motor, side) => {
      const name = `unit${index + 1}_M${side + 1}`;
      const duty = file.declare(`${name}_duty`, motor.duty);
      const speed = file.declare(`${name}_speed_cps`, motor.speedCps);
      const sample = (): void => {
        duty(motor.duty);
        speed(Math.round(motor.speedCps));
      };
      removers.push(simulation.every(MOTOR_SAMPLE_MS, sample));
    });
  });
  file.begin();
  return () => {
    for (const remove of removers) remove();
    file.close();
  };
}
