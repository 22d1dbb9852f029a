import { MOTION, SETS_COUNTS } from '../../protocol/flags.js';
import { commandFlags, sendRaw } from '../../protocol/raw.js';
import { DIRECT, isAtRest, kind } from '../motion.js';
import { transportFor } from '../packet/requests.js';
import { findUnit, type Unit } from '../packet/units.js';
import { WIRE_TABLE } from '../settings.js';
import { motionRefusal } from './control.js';
import { conclude, continueWith, makeWay, reply } from './reply.js';

function send(unit: Unit, flags: number, values: number[]): void {
  const transport = transportFor(unit, flags);
  transport.pause = continueWith;
  if (!(flags & (MOTION | SETS_COUNTS))) makeWay();
  sendRaw(WIRE_TABLE, transport, unit, values[1], values.slice(2), (error, fields) => {
    if (error || !fields.length) conclude(error);
    else reply('ok ' + fields.join(' '));
  });
}

/** `values` are the address, the command, and its fields as raw wire integers. */
export function passThrough(values: number[]): void {
  const unit = findUnit(values[0]);
  if (!unit) return conclude('unknown-address');
  if (!unit.up) return conclude('no-link');
  const flags = commandFlags(WIRE_TABLE, unit.version, values[1]);
  const refusal = flags & (MOTION | SETS_COUNTS) && motionRefusal();
  if (refusal) conclude(refusal);
  // Streaming ends with such a command, and the other motors would keep whatever they were last sent.
  else if (flags & MOTION && kind !== DIRECT && !isAtRest()) conclude('moving');
  else continueWith(() => send(unit, flags, values));
}
