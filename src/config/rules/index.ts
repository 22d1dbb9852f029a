import { networkRules } from './network.js';
import { outputRules, rcRules } from './outputs.js';
import { pinRules, sharingRules } from './pins.js';
import { loopRules, timeoutRules } from './rates.js';
import { batteryRules, hostRules, motorRules, programRules, stopLineRules } from './robot.js';
import type { Rule } from './rule.js';

export const RULES: readonly Rule[] = [
  outputRules,
  pinRules,
  sharingRules,
  rcRules,
  networkRules,
  loopRules,
  timeoutRules,
  stopLineRules,
  motorRules,
  batteryRules,
  hostRules,
  programRules,
];
