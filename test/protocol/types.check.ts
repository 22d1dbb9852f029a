// Never run: types.test.ts compiles it.
import * as api from '../../src/protocol/index.js';

export async function check(unit: api.Unit) {
  const amps: number = (await unit.send(api.readCurrents)).m1Amps;
  const offset: number | undefined = (await unit.send(api.readMainBatteryLimits)).autoOffsetVolts;
  const stopped: boolean = (await unit.send(api.readStatus)).status.includes('estop');
  const text: string = (await unit.send(api.readVersion)).text;
  await unit.send(api.saveSettings);
  await unit.send(api.restoreDefaults);
  await unit.send(api.setPinFunctions, { s4: 'home' });
  await unit.send(api.setM1CurrentLimits, { maxAmps: 1 });
  await unit.send(api.setMainBatteryLimits, await unit.send(api.readMainBatteryLimits));
  await unit.send(api.setConfig, await unit.send(api.readConfig));
  await unit.send(api.setM1EncoderMode, { mode: ['absolute'] });

  // @ts-expect-error the arguments are missing
  await unit.send(api.driveDuties);
  // @ts-expect-error one is missing
  await unit.send(api.driveDuties, { m1Duty: 0 });
  // @ts-expect-error one is misspelt
  await unit.send(api.setPinFunctions, { S3: 'estop' });
  // @ts-expect-error no firmware has this on S3
  await unit.send(api.setPinFunctions, { s3: 'home' });
  // @ts-expect-error the read needs its slot
  await unit.send(api.readUserWord);
  // @ts-expect-error the option is another mode's
  await unit.send(api.setConfig, { config: { mode: 'rc', baud: 9600 } });
  // @ts-expect-error there is no such flag
  (await unit.send(api.readStatus)).status.includes('e-stop');
  // @ts-expect-error only some firmware gives it
  const sure: number = (await unit.send(api.readMainBatteryLimits)).autoOffsetVolts;
  return [amps, offset, stopped, text, sure];
}
