import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { scanPort, setUpUnits } from '../../src/host/unit/index.js';
import { Simulation } from '../../src/sim/simulation.js';
import { configFor } from '../support/configs.js';

describe("scan and setup on the simulator's own wires", () => {
  it('find two units at the wrong baud and bring them to the config', async () => {
    const config = configFor('pi-pico', 'packet', { outputs: { packet: { addresses: [128, 129] } } });
    const wrong = { option: 2, stopInput: 'factory' } as const;
    const sim = await Simulation.create(config, { bundle: null, units: [wrong, { ...wrong, firmware: '4.3.6' }] });
    const port = sim.busPort();
    const bauds = async () => (await sim.drive(scanPort(port))).units.map(({ address, baud }) => `${address} ${baud}`);
    assert.deepEqual(await bauds(), ['128 9600', '129 9600']);

    const folder = mkdtempSync(join(tmpdir(), 'setup-sim-'));
    try {
      await sim.drive(setUpUnits(port, config, { confirm: () => true, backup: join(folder, 'old.json') }));
    } finally {
      rmSync(folder, { recursive: true });
    }
    assert.deepEqual(await bauds(), ['128 115200', '129 115200']);
    assert.equal((await sim.drive(scanPort(sim.unitPort(1)))).via, 'usb');
  });
});
