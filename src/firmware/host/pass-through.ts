import { MOTION, SETS_COUNTS } from '../../protocol/flags.js';
import { commandFlags, sendRaw } from '../../protocol/raw.js';
import { transportFor } from '../packet/requests.js';
import { findUnit, type Unit } from '../packet/units.js';
import { WIRE_TABLE } from '../settings.js';
import { renew } from '../supervisor.js';
import { motionRefusal } from './control.js';
import { conclude, continueWith, makeWay, reply } from './reply.js';

function send(unit: Unit, flags: number, values: number[]): void {
  const transport = transportFor(unit, flags);
  transport.pause = continueWith;
  if (!(flags & (MOTION | SETS_COUNTS))) makeWay();
  sendRaw(WIRE_TABLE, transport, unit, values[1], values.slice(2), (error, fields) => {
    // The host could not renew while it waited for this reply.
    if (!error && flags & MOTION) renew();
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
  else continueWith(() => send(unit, flags, values));
}
