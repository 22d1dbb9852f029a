// The pin commands of ros_arduino_bridge, on the pins that the firmware leaves free.
import { ROS_ADC_PINS, ROS_PINS, ROS_PWM_PINS } from '../settings.js';

const REFUSED = 'ERR pin';

/** Returns the reply, or nothing for a request that is no pin command. */
export function pinRequest(name: string, values: number[]): string | undefined {
  const isRead = name === 'a' || name === 'd';
  if (isRead ? values.length !== 1 : (name !== 'c' && name !== 'w' && name !== 'x') || values.length !== 2) return;
  const number = values[0];
  const level = values[1];
  const pin = number === (number & 255) ? ROS_PINS[number] : null;
  if (pin === null || pin === undefined) return REFUSED;
  if (name === 'd') return pin.read() ? '1' : '0';
  if (name === 'a') return ROS_ADC_PINS[number] === '1' ? '' + Math.round(analogRead(pin) * 1023) : REFUSED;
  if (level < 0 || level > (name === 'x' ? 255 : 1)) return;
  if (name === 'c') pinMode(pin, level ? 'output' : 'input');
  else if (name === 'w') pin.write(level > 0);
  else if (ROS_PWM_PINS[number] !== '1') return REFUSED;
  else {
    pinMode(pin, 'auto');
    analogWrite(pin, level / 255);
  }
  return 'OK';
}
