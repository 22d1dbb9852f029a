import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { PACKAGE_ROOT } from '../../src/package-root.js';
import { servePort } from '../../src/sim/serve.js';
import { Simulation } from '../../src/sim/simulation.js';
import { tapped } from '../flash/support.js';
import { ROS_PACKET } from '../host-link/support.js';

/** Time passes only when the command writes, so a slow machine cannot make the board late. */
async function runStatus(sim: Simulation, ...args: string[]) {
  const server = await servePort(
    tapped(sim.hostPort(), (text) => (setImmediate(() => sim.run(100)), text)),
    0,
  );
  const command = ['--import', 'tsx', 'src/cli/main.ts', 'status', '--port', server.address, '--seconds', '0', ...args];
  const result = await new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) => {
    execFile(process.execPath, command, { cwd: PACKAGE_ROOT }, (error, stdout, stderr) =>
      resolve({ code: error ? error.code : 0, stdout, stderr }),
    );
  });
  await server.close();
  return result;
}

describe('the status command', () => {
  it('is the way back from a fault under the ROS protocol: only on request, and once the cause has gone', async () => {
    const sim = await Simulation.create(ROS_PACKET);
    sim.run(1000);
    sim.setButton(true);
    sim.run(100);
    const held = await runStatus(sim, '--clear');
    assert.equal(held.code, 1);
    assert.match(held.stderr, /button/);

    sim.setButton(false);
    assert.match((await runStatus(sim)).stdout, /^State +fault\nFault +button/m);
    assert.match((await runStatus(sim, '--clear')).stdout, /^State +disarmed$/m);
    assert.equal(sim.stopLineHigh, false);
  });
});
