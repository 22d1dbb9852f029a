import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { keyName } from '../../../src/config/problems.js';
import { schemaKeys } from '../../../src/config/schema.js';
import { loadWorld, WORLD_SCHEMA } from '../../../src/sim/world/load.js';
import { refusal, scratchFiles } from '../../config/support.js';
import { configFor } from '../../support/configs.js';

const drive = { wheelDiameterM: 0.1, trackWidthM: 0.3, countsPerRev: 2000 };
const config = configFor('pi-pico', 'packet', { drive });

describe('world files', () => {
  const save = scratchFiles();
  const room = { lengthM: 2, widthM: 2 };
  const button = { name: 'go', pin: 'D6' };
  const limit = { input: 'S4', motor: 1, belowCounts: 0 };

  it('speaks of a world, not of a robot.json, when the file is missing or empty', () => {
    for (const path of ['no-such-world.json', save('', 'empty.json')])
      assert.match(refusal(() => loadWorld(path, config))[0].remedy, /docs\/world\.md/);
  });

  const refused: [object, string, RegExp][] = [
    [{ bumper: [] }, 'bumper', /Did you mean "bumpers"/],
    [{ radiusM: 1 }, 'radiusM', /Move it to robot.radiusM/],
    [{ walls: [[[0, 1], [2]]] }, 'walls[0][1]', /Use a list of 2\./],
    [{ room, robot: { xM: 0.9 } }, 'robot', /starts in a wall/],
    [{ room, robot: { yM: 3 } }, 'robot', /outside the room/],
    [{ motors: [{}, {}, {}] }, 'motors[2]', /only 2 motors/],
    [{ motors: [{ stallCurrentA: 0.1 }] }, 'motors[0]', /Friction/],
    [{ motors: [{ endStops: { minCounts: 5, maxCounts: 9 } }] }, 'motors[0].endStops', /starts at 0/],
    [{ bumpers: [{ pin: 'D6', fromDeg: 135, toDeg: -135 }] }, 'bumpers[0]', /90 to 270/],
    [{ bumpers: [{ pin: 'gp10' }] }, 'bumpers[0].pin', /config's safety.stopLine. Use D2, /],
    [{ bumpers: [{ pin: 6 }], buttons: [button] }, 'buttons[0].pin', /used by bumpers\[0\].pin/],
    [{ buttons: [{ pin: 'B6' }] }, 'buttons[0].pin', /has no pin "B6"/],
    [{ rangeSensors: [{ pin: 'D6' }] }, 'rangeSensors[0].pin', /voltage. Use D26, D27 or D28/],
    [{ buttons: [{ name: 'estop', pin: 'D6' }] }, 'buttons[0].name', /taken/],
    [{ switches: [{ pin: 'D6', motor: 1 }] }, 'switches[0]', /Nothing would press it/],
    [{ switches: [{ ...limit, pin: 'D6' }] }, 'switches[0]', /either "pin" or "input"/],
    [{ switches: [{ ...limit, motor: 3 }] }, 'switches[0].motor', /Use 1 to 2/],
    [{ switches: [limit, { ...limit, motor: 2 }] }, 'switches[1].input', /S4 of unit 1 is already/],
    [{ potentiometers: [{ pin: 'D26', motor: 1 }] }, 'potentiometers[0]', /minCounts/],
    [{ buttons: [button], timeline: [{ atMs: 0, set: 'Go', to: true }] }, 'timeline[0]', /Did you mean "go"/],
    [{ buttons: [button], timeline: [{ atMs: 0, set: 'go', to: 1 }] }, 'timeline[0]', /true for pressed/],
    [{ timeline: [{ atMs: 0, set: 'estop' }] }, 'timeline[0]', /"set" and "to"/],
    [{ timeline: [{ atMs: 0, send: 'arm\nduty 1 1' }] }, 'timeline[0].send', /not allowed/],
  ];
  for (const [world, key, expected] of refused) {
    it(`refuses ${JSON.stringify(world)}`, () => {
      const [problem, ...rest] = refusal(() => loadWorld(world, config));
      assert.deepEqual([problem.key, rest], [key, []]);
      assert.match(`${problem.cause} ${problem.remedy}`, expected);
    });
  }

  it('refuses a floor for a robot without wheels', () => {
    assert.throws(() => loadWorld({ room }, configFor('pi-pico', 'packet')), /room: .*no wheels.*\n +Add "drive"/);
  });

  it('reads comments and UTF-16, and gives the line of each problem', () => {
    const text = '\ufeff{ // hall\r\n"room": { "lengthM": 2, "widthM": 2, },\r\n"robot": { "xM": 0.5 } }';
    assert.equal(loadWorld(save(Buffer.from(text, 'utf16le'), 'world.json'), config).robot?.xM, 0.5);
    assert.throws(() => loadWorld(save(text.replace('0.5', '1'), 'world.json'), config), /world.json:3:1: robot:/);
  });

  it('have a valid schema, and a page that names each key and shows a world that loads', () => {
    assert.equal(new Ajv().validateSchema(WORLD_SCHEMA), true);
    const page = readFileSync('docs/world.md', 'utf8');
    for (const { path } of schemaKeys(WORLD_SCHEMA)) assert.ok(page.includes(`\`${path.at(-1)}\``), keyName(path));
    assert.ok(loadWorld(JSON.parse(/```json\n(.*?)```/s.exec(page)![1]), config).bumpers?.length);
  });
});
