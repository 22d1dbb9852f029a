import type { Controller } from './controller.js';
import { clamp, FULL_DUTY } from './numbers.js';

/** A clamp acts this far below the upper limit, so that it can keep the unit from having to brake. */
const CLAMP_MARGIN_VOLTS = 1;
const FULL_SCALE = { volts: 40, amps: 30, celsius: 100 };

/** How far one of `AUX_PINS` is active, from 0 to 1, or undefined if it is not an output. */
export function auxOutput(controller: Controller, pin: number, transmitting: boolean): number | undefined {
  const { hardware, settings, faults } = controller;
  const share = (value: number, fullScale: number): number => clamp(Math.abs(value) / fullScale, 0, 1);
  switch (controller.pins[pin]) {
    case 'clamp':
      return Number(isClamping(controller));
    case 'brake':
      // S4 and CTRL1 belong to M1, S5 and CTRL2 to M2, and S3 to both.
      return Number(hardware.motors.every((motor, side) => motor.duty === 0 || (pin > 0 && side === pin % 2)));
    case 'user':
      return share(settings.auxDuties[pin], controller.generation.isNew(102) ? FULL_DUTY : 65535);
    case 'rs485':
      return Number(transmitting);
    case 'main-warning':
      return Number(controller.mainHigh || controller.mainLow);
    case 'logic-warning':
      return Number(faults.has('logic-high-fault') || faults.has('logic-low-fault'));
    case 'main-volts':
      return share(controller.mainVolts, FULL_SCALE.volts);
    case 'logic-volts':
      return share(controller.logicVolts, FULL_SCALE.volts);
    case 'm1-current':
      return share(hardware.motors[0].currentA, FULL_SCALE.amps);
    case 'm2-current':
      return share(hardware.motors[1].currentA, FULL_SCALE.amps);
    case 'temperature':
      return share(Math.max(0, hardware.temperatureC), FULL_SCALE.celsius);
    case 'temperature-2':
      return share(Math.max(0, hardware.temperature2C), FULL_SCALE.celsius);
    default:
      return undefined;
  }
}

export function isClamping({ pins, mainVolts, settings }: Controller): boolean {
  return mainVolts > settings.mainBattery.max / 10 - CLAMP_MARGIN_VOLTS && pins.includes('clamp');
}
