import type { PinName } from '../../board/types.js';
import type { AnalogNetwork, Mode, RobotConfig } from './types.js';
import { MODES, unitCount } from './unit-mode.js';

export interface Wire {
  pin: PinName | 'GND';
  to: string;
  /** The outputs that use it. Empty for a wire that serves in every mode. */
  modes: Mode[];
  note: string;
}

function ohms(value: number): string {
  return value >= 1000 ? `${value / 1000} kΩ` : `${value} Ω`;
}

/** The parts of one analog network, from the pin onwards. */
export function describeNetwork({
  seriesOhms,
  topOhms,
  bottomOhms,
  filterOhms,
  capacitorUf,
  biasVolts,
}: AnalogNetwork): string {
  return (
    `${ohms(seriesOhms)} from the pin to a divider of ${ohms(topOhms)} to ${biasVolts} V and ${ohms(bottomOhms)} to ground, ` +
    `then ${ohms(filterOhms)} to the unit's input, with ${capacitorUf} µF from there to ground`
  );
}

function outputWires(config: RobotConfig): Wire[] {
  const { rc, analog, serial, packet } = config.outputs;
  const several = MODES.some((mode) => unitCount(config, mode) > 1);
  const terminal = (name: string, unit = 0): string => (several ? `${name} of unit ${unit + 1}` : name);
  const bus = (name: string, mode: Mode): string =>
    unitCount(config, mode) > 1 ? `${name} of every unit` : terminal(name);
  const wires: Wire[] = [];
  const add = (mode: Mode, pin: PinName | undefined, to: string, note = ''): void => {
    if (!pin) return;
    const shared = wires.find((wire) => wire.pin === pin);
    if (!shared) wires.push({ pin, to, modes: [mode], note });
    else Object.assign(shared, { to, modes: [...shared.modes, mode], note: note || shared.note });
  };
  add('rc', rc?.s1, terminal('S1'));
  add('rc', rc?.s2, terminal('S2'));
  add('rc', rc?.flip, terminal('S3'), 'flip input');
  add('analog', analog?.s1, terminal('S1'), 'through a network, built at the unit');
  add('analog', analog?.s2, terminal('S2'), 'through a second network');
  add('analog', analog?.switchPin, 'analog switch', 'select input, with 10 kΩ to ground; high joins the networks');
  add('serial', serial?.tx, bus('S1', 'serial'));
  serial?.select.forEach((pin, unit) => add('serial', pin, terminal('S2', unit), 'slave select'));
  add('packet', packet?.tx, bus('S1', 'packet'));
  let rxNote = unitCount(config, 'packet') > 1 ? 'one 2.2 kΩ pull-up to 3.3 V' : '';
  if (wires.some(({ pin }) => pin === packet?.rx))
    rxNote = [rxNote, '470 Ω in series, since either end may drive'].filter(Boolean).join('; ');
  add('packet', packet?.rx, bus('S2', 'packet'), rxNote);
  if (!wires.some(({ pin }) => pin === serial?.spareRx)) {
    // Espruino pulls it up on the Pi Pico. On the ESP32 it leaves that to ESP-IDF, and some pins have no pull-up.
    if (config.board === 'esp32')
      add('serial', serial?.spareRx, '10 kΩ to 3.3 V', 'the UART claims it, and it must not float');
    else add('serial', serial?.spareRx, 'nothing', 'the UART claims it, and Espruino pulls it up');
  }
  return wires;
}

/** Every wire that the config calls for. */
export function wiringOf(config: RobotConfig): Wire[] {
  const { safety, host, start } = config;
  const { stopInput, heartbeat } = safety;
  const wires = outputWires(config);
  const add = (pin: PinName | undefined, to: string, note = ''): void => {
    if (pin) wires.push({ pin, to, modes: [], note });
  };
  const everyUnit = config.motors.length > 2 ? ' of every unit' : '';
  const pullDown = `1 kΩ from ${stopInput} to ground, at the unit`;
  add(safety.stopLine, stopInput + everyUnit, `stop line${heartbeat ? ', through the monostable' : ''}; ${pullDown}`);
  add(
    heartbeat?.pin,
    'monostable',
    `heartbeat, with 4.7 kΩ to ground; retriggerable, ${heartbeat?.timeoutMs} ms at most`,
  );
  add(safety.button, 'e-stop button', 'normally closed, to ground');
  add(safety.safeModePin, 'safe-mode jumper', 'to ground at boot, to keep the firmware from starting');
  add(start.button, 'start button', 'normally open, to ground');
  add(host.uart?.tx, "computer's RX", `${host.uart?.baud} baud, 3.3 V`);
  add(host.uart?.rx, "computer's TX", '3.3 V');
  add('GND', `ground${everyUnit}`, host.uart ? "and the computer's" : '');
  return wires;
}
