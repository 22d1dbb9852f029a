// Imported first: the rest of the bundle takes a while to load, and a restart can leave pins driven.
import { HAS_SAFE_MODE, HAS_STOP_LINE, LINGERING_PINS, SAFE_MODE, STOP_LINE, USB_PORT } from './settings.js';

function makeSafe(): boolean {
  if (HAS_STOP_LINE) {
    STOP_LINE.reset();
    pinMode(STOP_LINE, 'output');
  }
  for (const pin of LINGERING_PINS) pinMode(pin, 'input');
  // Unforced, the console moves to the first UART when USB is absent, and a RoboClaw may be listening there.
  USB_PORT.setConsole(true);
  if (!HAS_SAFE_MODE) return false;
  pinMode(SAFE_MODE, 'input_pullup');
  return !SAFE_MODE.read();
}

export const inSafeMode: boolean = makeSafe();
