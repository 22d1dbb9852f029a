// What the page can do to a simulated robot, and see of it, beyond its host link.
import type { Mode } from '../config/types.js';
import { unitCount, unitMode } from '../config/unit-mode.js';
import { BridgeError } from '../errors.js';
import { connectUnit } from '../host/unit/connect.js';
import { configWordOf } from '../host/unit/desired.js';
import { setConfig } from '../protocol/index.js';
import type { Simulation, Wire } from '../sim/simulation.js';
import type { SimulatorView } from './messages.js';

const UNIT_OFF_MS = 300;
const HOT_C = 90;
/** Below the unit's factory limit of 6 V. */
const FLAT_VOLTS = 5.5;

interface Injection {
  label: string;
  /** It lasts until it is undone. */
  lasts?: boolean;
  apply(on: boolean): void;
}

function injectionsFor(simulation: Simulation): Map<string, Injection> {
  const { safety, outputs } = simulation.config;
  const [unit] = simulation.units;
  const [motor] = unit.motors;
  const { volts } = unit.battery;
  const { temperatureC } = unit;
  const lasting = (label: string, apply: (on: boolean) => unknown): Injection => ({ label, lasts: true, apply });
  const cut = (label: string, wire: Wire): Injection =>
    lasting(label, (on) => (on ? simulation.cut(wire) : simulation.mend(wire)));
  // Only packet mode reads encoders and sensors.
  const sensed = outputs.packet;

  const offered: Record<string, Injection | undefined | ''> = {
    button: safety.button && lasting('Press stop button', (on) => simulation.setButton(on)),
    signal: cut('Cut signal wires', 'signal'),
    'stop-line': safety.stopLine && cut('Cut stop line', 'stop-line'),
    host: cut('Unplug the board', 'host'),
    jam: lasting('Jam M1', (on) => (motor.blocked = on)),
    encoder: sensed && lasting('Reverse M1 encoder', (on) => (motor.encoder = on ? 'reversed' : 'ok')),
    battery: sensed && lasting('Flat battery', (on) => (unit.battery.volts = on ? FLAT_VOLTS : volts)),
    heat: sensed && lasting('Overheat', (on) => (unit.temperatureC = on ? HOT_C : temperatureC)),
    'unit-restart': { label: 'Restart RoboClaw', apply: () => unit.powerCycle(UNIT_OFF_MS) },
    hang: { label: 'Hang firmware', apply: () => simulation.inject('hang') },
    exception: { label: 'Throw exception', apply: () => simulation.inject('exception') },
    'brown-out': { label: 'Brown out board', apply: () => simulation.inject('brown-out') },
  };
  return new Map(Object.entries(offered).filter((entry): entry is [string, Injection] => Boolean(entry[1])));
}

/** The simulation must have the probe. */
export class Simulator {
  private readonly injections: Map<string, Injection>;
  private readonly active = new Set<string>();

  constructor(private readonly simulation: Simulation) {
    this.injections = injectionsFor(simulation);
  }

  get view(): SimulatorView {
    const { injections, active, simulation } = this;
    return {
      faults: [...injections].map(([name, { label, lasts }]) => ({ name, label, on: lasts && active.has(name) })),
      stopLineHigh: simulation.stopLineHigh,
      duties: simulation.units.flatMap(({ motors }) => motors.map(({ duty }) => duty)),
    };
  }

  /** Returns words for the log. */
  inject(name: string, on: boolean): string {
    const injection = this.injections.get(name);
    if (!injection) throw new BridgeError('no-such-fault', 'This robot has no such fault.', 'Reload the page.');
    injection.apply(on);
    this.active[on ? 'add' : 'delete'](name);
    return injection.lasts && !on ? `${injection.label}, undone` : injection.label;
  }

  /** Sets each unit's mode over its USB port, as its owner would. */
  async followMode(mode: Mode): Promise<void> {
    const { simulation } = this;
    for (let index = 0; index < unitCount(simulation.config, mode); index++) {
      const port = simulation.unitPort(index);
      try {
        const unit = await connectUnit(port);
        await unit.send(setConfig, { config: configWordOf(unitMode(simulation.config, mode, index)) });
      } finally {
        await port.close();
      }
    }
  }
}
