import { ESP32 } from './esp32.js';
import { ESPRUINO_PICO } from './espruino-pico.js';
import { PI_PICO } from './pi-pico.js';
import type { BoardName, BoardProfile } from './types.js';

export type { BoardName, BoardProfile } from './types.js';

export const BOARDS: Record<BoardName, BoardProfile> = {
  esp32: ESP32,
  'pi-pico': PI_PICO,
  'espruino-pico': ESPRUINO_PICO,
};
