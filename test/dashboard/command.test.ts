import assert from 'node:assert/strict';
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { servePort } from '../../src/sim/serve.js';
import { Simulation } from '../../src/sim/simulation.js';
import { configFor, fileFor } from '../support/configs.js';

describe('the dashboard command', () => {
  let folder: string;
  let child: ChildProcess;
  before(() => (folder = mkdtempSync(join(tmpdir(), 'dashboard-'))));
  afterEach(() => child.kill('SIGKILL'));
  after(() => rmSync(folder, { recursive: true }));

  function run(overrides: object, ...options: string[]) {
    const path = join(folder, 'robot.json');
    writeFileSync(path, JSON.stringify(fileFor('pi-pico', 'packet', overrides)));
    const spawned = spawn(process.execPath, ['--import', 'tsx', 'src/cli/main.ts', 'dashboard', path, ...options]);
    child = spawned;
    const ended = Promise.all([once(spawned, 'exit'), text(spawned.stderr)]).then(([[code], errors]) => ({
      code,
      errors,
    }));
    const url = async (): Promise<string> => {
      for await (const line of createInterface(spawned.stdout)) return JSON.parse(line).url;
      throw new Error((await ended).errors);
    };
    return { ended, url };
  }

  it('serves a simulated robot', async () => {
    const { ended, url } = run({}, '--sim', '--json');
    assert.match(await (await fetch(await url())).text(), /E-STOP/);
    child.kill('SIGTERM');
    assert.equal((await ended).code, 0);
  });

  it('reaches a board by its port, and disarms it on Ctrl-C', async () => {
    const sim = await Simulation.create(configFor('pi-pico', 'packet'));
    sim.run(500);
    const board = await servePort(sim.hostPort(), 0);
    const stopTime = sim.runRealTime();
    try {
      const { ended, url } = run({}, '--port', board.address, '--json');
      const { host, pathname, origin } = new URL(await url());
      const socket = new WebSocket(`ws://${host}${pathname}socket`, { origin });
      socket.on('message', (data) => {
        const { type, stampMs } = JSON.parse(String(data));
        if (type !== 'beat') return;
        const next = sim.stopLineHigh ? { type: 'drive', stampMs, kind: 'duty', shares: [1, 1] } : { type: 'arm' };
        if (child.killed) return;
        for (const message of [{ type: 'alive', stampMs }, next]) socket.send(JSON.stringify(message));
      });
      while (sim.units[0].motors[0].duty < 0.2 && (child.exitCode ?? child.signalCode) === null) await sleep(10);
      assert.ok(sim.stopLineHigh);
      child.kill('SIGINT');
      assert.equal((await ended).code, 0);
      assert.deepEqual([sim.stopLineHigh, sim.units[0].motors[0].duty], [false, 0]);
    } finally {
      stopTime();
      await board.close();
    }
  });

  const refusals: [string, object, string[], RegExp][] = [
    ['no robot', {}, [], /--port PORT, or --sim/],
    ['another host protocol', { host: { protocol: 'ros-arduino-bridge' } }, ['--sim'], /native host link/],
  ];
  for (const [what, overrides, options, message] of refusals) {
    it(`refuses ${what}, with the remedy`, async () => {
      const { code, errors } = await run(overrides, ...options).ended;
      assert.equal(code, 1);
      assert.match(errors, message);
    });
  }
});
