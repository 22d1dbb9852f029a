// The board sends short names. What each means, and what to do about it, is kept here on the computer.
export interface Explanation {
  cause: string;
  remedy: string;
}

function table(rows: Record<string, [cause: string, remedy: string]>): Readonly<Record<string, Explanation>> {
  return Object.fromEntries(Object.entries(rows).map(([name, [cause, remedy]]) => [name, { cause, remedy }]));
}

/** Latched faults. Each is left by `clear`, then `arm`. */
export const FAULTS = table({
  button: ['The stop button was pressed, or its wire is open.', 'Release it. It must be normally closed to ground.'],
  estop: ['The host sent `estop`.', 'Make sure that it is safe to go on.'],
  exception: [
    'The firmware or the program threw an error.',
    'Read `detail` in `status`. If the program did not cause it, report it as a bug.',
  ],
  watchdog: [
    'The watchdog reset the board, because the loop hung or its timer was lost.',
    'Look for an endless loop in the program, or a host that holds the port open without reading it.',
  ],
  overrun: [
    'The loop kept missing ticks.',
    'Lower `loopHz` or the telemetry rate, or do less in the program. `bench --profile` shows where the time goes.',
  ],
  'out-of-memory': [
    'Espruino ran out of variables.',
    'Look for an array or a string in the program that keeps growing.',
  ],
  'event-overflow': [
    "Espruino's event queue overflowed, so input was lost.",
    'Look for a watched pin that floats or chatters, or a serial port that is flooded.',
  ],
  'host-flood': [
    'Requests came faster than the board could take them, so a stop could have been stuck behind them.',
    'Wait for each reply before sending more, or send less often.',
  ],
  'link-lost': [
    'A unit gave no valid reply for `linkTimeoutMs`.',
    'Check its power, both serial wires and the ground. `units[].problem` in `status` names the unit.',
  ],
  'no-ack': [
    'A unit answers reads but does not acknowledge writes.',
    'Look for noise or a weak level on S1, which spoils long frames first. Try a lower baud.',
  ],
  'unit-restarted': [
    'A unit restarted, and lost its counts and unsaved settings.',
    'Look for a dip in its supply. A separate logic battery rides out motor surges. Home actuators again.',
  ],
  'unit-estop': [
    'A unit reported an e-stop while the robot was armed.',
    'Check the stop line and any other switch on that input.',
  ],
  'over-temperature': ['A unit is too hot.', 'Let it cool, then reduce the load or improve the airflow.'],
  'over-voltage': [
    "A unit's main supply went above its limit, usually from braking.",
    'Use gentler ramps, or a battery or a voltage clamp: a bench supply cannot take current back.',
  ],
  'low-battery': ['The main battery stayed low.', 'Charge it, or check `guards.lowBattery`.'],
  'logic-battery': ["A unit's logic supply is outside its limits.", 'Check that supply and `unit.logicBattery`.'],
  'driver-fault': ['A unit reported a fault in a motor driver.', 'Power off, and look for a short in the motor wires.'],
  'over-current': ['A unit reported a current fault.', 'Look for a jam or a short, then power the unit off and on.'],
  'following-error': [
    "A motor went beyond the unit's own speed or position error limit.",
    'Look for a jam or a loose encoder, or tune the gains with `calibrate`.',
  ],
  runaway: [
    'An encoder did not follow its speed command: it is frozen, reversed or unplugged, or the motor cannot turn.',
    'Raise the wheels and run `calibrate`. Swap A and B of a reversed encoder.',
  ],
  stall: [
    "A motor drew a high current without turning, or a program's move got no nearer to its goal for 2 s.",
    'Free it and check its encoder, or raise `guards.stall.currentA`.',
  ],
  'soft-limit': [
    'A unit ran a move of its own past a soft limit. A program gets the same code for a goal beyond one.',
    "Keep goals within the motor's `softLimits`, and home it first.",
  ],
});

/** What follows `err` in a reply. A refusal may also carry the name of a fault. */
export const REFUSALS = table({
  unknown: ['The request is not one that the board knows.', 'Check its spelling. Requests are in lower case.'],
  'bad-argument': [
    'An argument is missing, extra, not a decimal number, or does not fit its field.',
    'Write numbers with a point, such as `0.5`, and give two values for each unit.',
  ],
  'out-of-range': [
    'A value is beyond its range.',
    "Keep duty from -1 to 1, and speed within `maxSpeedCps`. A program's error names the value.",
  ],
  'too-long': ['The line has more than 256 characters.', 'End each request with a line feed.'],
  checksum: ["The line's checksum is wrong, or the config requires one.", 'Send it again, with its CRC-32 after `*`.'],
  stale: ['The command waited longer than the command timeout.', 'Wait for each reply, then send a fresh command.'],
  overflow: ['More than 4 kB of requests was waiting, and all of them were dropped.', 'Wait for each reply.'],
  disarmed: ['The robot is not armed.', 'Send `arm`.'],
  armed: ['This cannot be done while the robot is armed.', 'Send `disarm` first.'],
  fault: ['A fault is latched.', 'Read its name in `status` and remove the cause, then send `clear` and `arm`.'],
  busy: [
    'Arming, disarming or a mode switch is under way, too many packet commands are waiting, or a program began a ' +
      'move on a motor that is in one.',
    'Try again. In a program, await or cancel the earlier move.',
  ],
  'button-pressed': ['The stop button is still pressed, or its wire is open.', 'Release it, then send `clear`.'],
  'estop-pending': ['An `estop` was sent after this `clear`.', 'Send `clear` again.'],
  moving: ['The motors are not at rest.', 'Command zero and let the ramp finish.'],
  'unknown-mode': ['The firmware was built without that output.', 'Add it under `outputs` and flash again.'],
  'no-feedback': ['This needs encoders, which only packet mode reads.', 'Use `duty`, or switch to packet mode.'],
  'no-geometry': [
    'The config does not say how wheel speed relates to ground speed.',
    'Give `drive`, with `countsPerRev` for packet mode or `topSpeedMps` for the others.',
  ],
  unsupported: ["The unit's firmware lacks that command, or the config lacks that pin.", 'See the command reference.'],
  'unknown-address': ['No unit in the config has that address.', 'Use one from `outputs.packet.addresses`.'],
  'no-link': ['The units are not connected yet.', 'Wait for `!link up`, or read `units[].problem` in `status`.'],
  'no-reply': [
    'The unit did not answer.',
    'Check its power, the ground, and the return wire from S2 to RX. `scan` finds its baud and address. A unit ' +
      'that has left packet mode is set back over its own USB port with `setup`, or with its buttons.',
  ],
  'garbled-reply': [
    "The unit's reply could not be read.",
    'Check the baud. Units that share RX each need their own address and multi-unit mode, with one 1 to 4.7 kΩ ' +
      'pull-up from RX to 3.3 V.',
  ],
  'multi-unit-off': [
    'A unit on a shared bus is not in multi-unit mode, so it fights the others for RX.',
    'Run `setup` on it, and fit one 1 to 4.7 kΩ pull-up from RX to 3.3 V.',
  ],
  'stop-line-open': [
    'The stop line is low, yet a unit reports no e-stop.',
    'Check the wire to S3 and its pull-down resistor, and run `setup` to make S3 a stop input.',
  ],
  'unit-estop-latched': [
    'The stop line is high, yet a unit still reports an e-stop. As shipped, S3 latches.',
    'Run `setup` to make S3 non-latching. If that is done, check the stop line for a break or a short to ground.',
  ],
  unconfirmed: [
    'The reply was lost. The unit may have acted, so the command was not repeated.',
    'Read the result back, for a move with command 47, before you send it again.',
  ],
  cancelled: [
    'The move was cancelled, or overtaken by a stop or another kind of command.',
    'Send it again if it is still wanted.',
  ],
  'no-program': ['The firmware was built without a program.', 'Name one under `program` and flash again.'],
  'program-running': ['The program has control of the motors.', 'Send `stop`, then `arm`.'],
  'start-by-button': ['The program starts only from its button.', 'Press it, or change `start.trigger`.'],
});

/** Codes that only a program sees. Its errors can also carry the name of a fault or of a refusal. */
export const PROGRAM_ERRORS = table({
  'program-stopped': ['The program was ended while it awaited this.', 'Use `finally` to clean up; it cannot go on.'],
  'home-not-found': [
    'Homing did not reach the switch within `withinCounts`, or the switch stayed pressed as the motor backed off.',
    'Check the switch and its wire, the sense of `pressed`, and the sign of `speedCps`.',
  ],
});

/** What follows `!warning`. Nothing latches. A fault of the same name has its own explanation. */
export const WARNINGS = table({
  'over-voltage': [
    "A unit's main supply is near its upper limit, and the unit is braking against it.",
    'Use gentler ramps, or a battery or a voltage clamp, before it becomes the fault.',
  ],
  'still-moving': [
    'A motor is powered or turning 1.5 s after a stop.',
    'Cut the power, then check the stop line and the wire to S1. A machine that rolls or is pushed causes it too.',
  ],
  'soft-limit': [
    'A motor was commanded towards a soft limit, and is being held there.',
    "Drive it the other way. If it stopped in the wrong place, home it or check the motor's `softLimits`.",
  ],
  'not-started': [
    'The start button or the autostart did not start the program.',
    'Look up the name that follows it. After `estop`, only the host can clear the fault.',
  ],
});

/** Also covers a name from newer firmware. */
export function explain(name: string): Explanation {
  const known = [FAULTS, REFUSALS, PROGRAM_ERRORS, WARNINGS].find((names) => Object.hasOwn(names, name));
  return known?.[name] ?? { cause: `The board reported ${JSON.stringify(name)}.`, remedy: 'Update roboclaw-bridge.' };
}
