import { HAS_ANALOG, HAS_PACKET, HAS_RC, HAS_SERIAL } from '../settings.js';
import { analogOutput } from './analog.js';
import type { Output } from './output.js';
import { packetOutput } from './packet.js';
import { rcOutput } from './rc.js';
import { serialOutput } from './serial.js';

export function findOutput(name: string): Output | undefined {
  if (HAS_RC && name === 'rc') return rcOutput;
  if (HAS_ANALOG && name === 'analog') return analogOutput;
  if (HAS_SERIAL && name === 'serial') return serialOutput;
  if (HAS_PACKET && name === 'packet') return packetOutput;
}
