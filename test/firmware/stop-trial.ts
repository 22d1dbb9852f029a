// Causes one fault in a robot that is driving, and times what follows at the stop line and the motors.
import type { RobotConfig } from '../../src/config/types.js';
import { PROBE_PINS, probePulseMs, probeSource, type ProbeFault } from '../../src/sim/probe.js';
import type { EngineName } from '../../src/sim/simulation.js';
import { Robot } from './robot.js';

export type TrialFault = ProbeFault | 'button' | 'estop' | 'silence' | 'reset' | 'cut-wire';

const MARK_PINS = { 'pi-pico': 'D22', esp32: 'D27', 'espruino-pico': 'B10' };

/** The probe waits for the callback that is running, so a watch ahead of it marks when the fault really begins. */
export async function bootWithProbe(config: RobotConfig, engine: EngineName, clockError: number) {
  const probe = PROBE_PINS[config.board];
  const mark = MARK_PINS[config.board];
  const options = '{repeat:true,edge:"falling",debounce:0}';
  const marker = `${mark}.reset();setWatch(function(){${mark}.set();${mark}.reset();},${probe},${options});`;
  const bootFiles = { '.boot0': marker + probeSource(probe) };
  const robot = await Robot.create(config, { engine, clockError, probe: false, bootFiles });
  robot.sim.pin(probe).set(false);
  robot.awaitBoot();
  return robot;
}

function breakFirmware({ sim }: Robot, fault: ProbeFault, clockError: number) {
  const probe = sim.pin(PROBE_PINS[sim.config.board]);
  const mark = sim.pin(MARK_PINS[sim.config.board]).record();
  probe.set(true);
  sim.clock.schedule((probePulseMs(fault) * 1000) / (1 + clockError), () => probe.set(false));
  sim.runUntil(() => mark.pulses.length > 0, 100, 'the probe to act');
  mark.stop();
  return mark.edges[1].timeMs;
}

/** A unit obeys an RC pulse that a wire or a reset has cut short, which no firmware can prevent. */
export function awaitPulseEnd({ sim }: Robot) {
  const { rc } = sim.config.outputs;
  if (rc) sim.runUntil(() => !sim.pin(rc.s1).high && !sim.pin(rc.s2).high, 5);
}

/** Returns when the fault began. */
export function cause(robot: Robot, fault: TrialFault, clockError: number) {
  const { sim } = robot;
  if (fault === 'estop' || fault === 'silence') {
    if (fault === 'estop') robot.send('estop');
    else robot.silence();
    return robot.heardMs;
  }
  if (fault === 'button') sim.setButton(true);
  else if (fault === 'cut-wire' || fault === 'reset') {
    awaitPulseEnd(robot);
    if (fault === 'reset') sim.inject('reset');
    else sim.cut('signal');
  } else return breakFirmware(robot, fault, clockError);
  return sim.nowMs;
}
