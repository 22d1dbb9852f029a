import assert from 'node:assert/strict';
import { buildFirmware, checkFits, roomBytes } from '../../src/build/build.js';
import { configFor } from '../support/configs.js';
import { compileProgram } from './support.js';

describe('the bundle', function () {
  // The first build fills the cache.
  this.timeout(400_000);
  const MODES = ['rc', 'analog', 'serial', 'packet'] as const;
  for (const mode of MODES) {
    it(`holds only the ${mode} output, if no other is wired`, async () => {
      const { source } = await buildFirmware(configFor('pi-pico', mode));
      assert.deepEqual(
        MODES.filter((name) => source.includes(`name:"${name}"`)),
        [mode],
      );
      assert.equal(source.includes('nativeCall'), mode === 'packet');
      assert.equal(source.includes('.setup('), mode === 'packet' || mode === 'serial');
    });
  }

  it('holds only the packet commands that a program imports', async () => {
    const { source } = await compileProgram({
      'main.ts': `import { readCurrents } from 'roboclaw-bridge/protocol'; console.log(readCurrents);`,
    });
    assert.match(source, /m1Amps/);
    assert.doesNotMatch(source, /maxSpeedCps|[vV]olts|celsius|Cps2/);
  });

  it("may fill the board's storage, and not a byte more", () => {
    const config = configFor('espruino-pico', 'rc');
    checkFits({ bytes: new Uint8Array(roomBytes(config)) }, config);
    assert.throws(() => checkFits({ bytes: new Uint8Array(roomBytes(config) + 1) }, config), { code: 'too-big' });
  });
});
