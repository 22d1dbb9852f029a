import assert from 'node:assert/strict';
import { BridgeError } from '../../src/errors.js';
import { flash } from '../../src/host/flash/flash.js';
import type { Port } from '../../src/host/port.js';
import { Simulation } from '../../src/sim/simulation.js';
import { configFor } from '../support/configs.js';
import { onBothEngines } from '../support/engines.js';
import { bootFile, bundleOf, flashSim, PATIENT, startDriving, tapped, watchPower } from './support.js';

const CUTS = 20;
/** The least forgiving robot: no stop line, and any stray byte is a drive command. */
const CONFIG = configFor('pi-pico', 'serial', { safety: { ...PATIENT.safety, stopLine: undefined } });

/** A port that carries so many bytes and is then lost. */
function portCutAfter(sim: Simulation, limit: number): Port {
  const port = sim.usbPort();
  let onClose: (error: Error) => void;
  let left = limit;
  const cut = tapped(port, (text) => {
    const kept = text.slice(0, Math.max(0, left));
    left -= text.length;
    if (left < 0) port.clock.after(0, () => onClose(new BridgeError('port-closed', 'Cut.', '')));
    return kept;
  });
  return { ...cut, onClose: (listener) => ((onClose = listener), () => {}) };
}

onBothEngines('an upload that is cut', (engine) => {
  it(`moves nothing at any of ${CUTS} points, and the board can be flashed again`, async function () {
    this.timeout(600_000);
    const bundle = await bundleOf(CONFIG);
    const sim = await Simulation.create(CONFIG, { engine, bundle, probe: false });
    sim.run(300);
    let sent = '';
    await flashSim(sim, { port: tapped(sim.usbPort(), (text) => ((sent += text), text)) });
    const lineEnd = (word: string) => sent.indexOf(word) + sent.slice(sent.indexOf(word)).search(/[\r\n]/) + 1;
    const steps = [3, lineEnd('console'), sent.indexOf('reset()'), lineEnd('reset()'), lineEnd('.erase(')];
    const ending = [lineEnd('CRC32'), lineEnd('fromCharCode') - 1, lineEnd('fromCharCode'), lineEnd('load()') - 3];
    const [first, last] = [sent.indexOf('atob'), sent.lastIndexOf('atob')];
    const count = CUTS - steps.length - ending.length;
    const pieces = Array.from(
      { length: count },
      (_, index) => first + Math.round(((last - first) * index) / (count - 1)),
    );

    const poweredMs = watchPower(sim);
    const { bytes } = sim.pin('D0').record();
    const found = new Set<string>();
    for (const [index, limit] of [...steps, ...pieces, ...ending].entries()) {
      await assert.rejects(flashSim(sim, { port: portCutAfter(sim, limit) }), { code: 'port-closed' });
      sim.run(30);
      // The program was killed, or the cable came out, or the power went too.
      if (index % 3 > 0) sim.cut('host');
      if (index % 3 > 1) sim.inject('brown-out');
      sim.run(index % 3 > 1 ? 500 : 100);
      sim.mend('host');
      const file = bootFile(sim);
      found.add(!file ? 'none' : Buffer.from(file).equals(bundle) ? 'whole' : 'partial');

      assert.equal((await flashSim(sim)).state, 'disarmed', `after a cut at byte ${limit}`);
      assert.deepEqual(bootFile(sim), bundle);
      assert.deepEqual(poweredMs, [], `after a cut at byte ${limit}`);
    }
    assert.deepEqual([...found].sort(), ['none', 'partial', 'whole']);
    assert.deepEqual(
      bytes.filter(({ byte }) => ![0, 64, 192].includes(byte)),
      [],
    );
    assert.ok(!sim.engine.resets.includes('watchdog'));
    startDriving(sim);
  });

  it('does not run a file that lacks only its seal', async () => {
    const bundle = Buffer.from(`(function(){D2.set()})();//${'.'.repeat(500)}`);
    const sim = await Simulation.create(CONFIG, { engine, bundle: null });
    const port = tapped(sim.usbPort(), (text) => (text.includes('fromCharCode') ? '' : text));
    await assert.rejects(sim.drive(flash(port, CONFIG, bundle)), { code: 'no-answer' });
    assert.equal(bootFile(sim)!.filter((byte, index) => byte !== bundle[index]).length, 1);
    sim.inject('reset');
    sim.run(500);
    assert.equal(sim.pin('D2').high, false);

    await sim.drive(flash(sim.usbPort(), CONFIG, bundle, { start: false }));
    sim.inject('reset');
    sim.run(500);
    assert.equal(sim.pin('D2').high, true);
  });
});
