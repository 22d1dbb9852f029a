// The config, compiled in. The build replaces this module with the constants of src/build/settings.ts, so a
// condition on one costs nothing and the code behind it leaves the bundle. Pins exist only where their flag is set.

export * from './robot/settings.js';

export declare const INFO_JSON: string;
export declare const START_MODE: string;
export declare const RIG: boolean;
export declare const HAS_PROGRAM: boolean;

export declare const TIMER_MS: number;
/** Timer callbacks for each control tick. */
export declare const TIMER_DIVIDER: number;
export declare const LOOP_HZ: number;
export declare const MAX_MISSED_TICKS: number;
export declare const WATCHDOG_S: number;
export declare const COMMAND_TIMEOUT_S: number;
/** Long enough for a zero command to reach every unit, by any output. */
export declare const STOP_SETTLE_S: number;
/** Zero where the chip cannot tell a watchdog reset. */
export declare const RESET_REGISTER: number;
export declare const RESET_WATCHDOG_MASK: number;
export declare const RESET_CLEAR_MASK: number;
/** Driven pins that keep their signal through a restart of the chip or of the interpreter. */
export declare const LINGERING_PINS: readonly Pin[];

export declare const HAS_STOP_LINE: boolean;
export declare const STOP_LINE: Pin;
export declare const HAS_HEARTBEAT: boolean;
export declare const HEARTBEAT: Pin;
export declare const HAS_BUTTON: boolean;
export declare const BUTTON: Pin;
export declare const HAS_SAFE_MODE: boolean;
export declare const SAFE_MODE: Pin;

export declare const MOTORS: number;
/** -1 for an inverted motor. */
export declare const MOTOR_SIGN: readonly number[];
export declare const DUTY_LIMIT: readonly number[];
export declare const DUTY_RAMP_PER_S: readonly number[];
export declare const SPEED_LIMIT_CPS: readonly number[];
export declare const SPEED_RAMP_CPS2: readonly number[];
/** Every motor has the same two ramps. */
export declare const SAME_RAMPS: boolean;
export declare const MAX_SPEED_CPS: readonly number[];
/** -1 left, 1 right, 0 for a motor that turns no wheel. */
export declare const MOTOR_SIDE: readonly number[];

export declare const HAS_ODOMETRY: boolean;
export declare const HAS_TWIST: boolean;
export declare const HALF_TRACK_M: number;
/** Zero when the config does not give it. */
export declare const COUNTS_PER_M: number;
export declare const DUTY_PER_MPS: number;
/** How far one count of each motor moves and turns the robot. */
export declare const FORWARD_M_PER_COUNT: readonly number[];
export declare const TURN_RAD_PER_COUNT: readonly number[];

export declare const HAS_RC: boolean;
export declare const RC_S1: Pin;
export declare const RC_S2: Pin;
export declare const RC_MIXED: boolean;
/** One timed pulse for each tick, in place of PWM. */
export declare const RC_TIMED: boolean;
export declare const RC_CENTRE_MS: number;
export declare const RC_SPAN_MS: number;
export declare const RC_HOLD_S: number;
export declare const HAS_FLIP: boolean;
export declare const FLIP: Pin;
export declare const FLIP_BY_PULSE: boolean;

export declare const HAS_ANALOG: boolean;
export declare const ANALOG_S1: Pin;
export declare const ANALOG_S2: Pin;
export declare const ANALOG_MIXED: boolean;
export declare const ANALOG_DAC: boolean;
/** A fixed mode keeps `analogWrite` from cutting a notch in the signal. */
export declare const ANALOG_PIN_MODE: PinMode;
export declare const ANALOG_PWM_HZ: number;
export declare const ANALOG_STOP_DUTY: number;
export declare const ANALOG_DUTY_PER_VOLT: number;
export declare const ANALOG_MIN_DUTY: number;
export declare const ANALOG_MAX_DUTY: number;
export declare const ANALOG_HOLD_S: number;
export declare const HAS_ANALOG_SWITCH: boolean;
export declare const ANALOG_SWITCH: Pin;

export declare const HAS_SERIAL: boolean;
export declare const SERIAL_PORT: SerialPort;
export declare const SERIAL_BAUD: number;
export declare const SERIAL_PINS: { tx: Pin; rx?: Pin };
export declare const SELECT_COUNT: number;
export declare const SELECT: readonly Pin[];
export declare const SELECT_GUARD_MS: number;
/** The wire time of two bytes, and the guard after them. */
export declare const SELECT_HOLD_MS: number;

export declare const HAS_PACKET: boolean;
export declare const PACKET_PORT: SerialPort;
export declare const PACKET_BAUD: number;
export declare const PACKET_PINS: { tx: Pin; rx: Pin };
export declare const UNITS: number;
export declare const ADDRESSES: readonly number[];
export declare const BYTE_S: number;
export declare const TURNAROUND_S: number;
/** An exchange is short enough to wait out, which is much quicker than a timer. */
export declare const FAST_WIRE: boolean;
/** The loop is too fast for a batch to be sent by timers within one tick. */
export declare const NEEDS_ROUTINE: boolean;
/** The port hands replies over late, many at a time. */
export declare const REPLIES_BUNCH: boolean;
export declare const REPLY_TIMEOUT_S: number;
export declare const LINK_TIMEOUT_S: number;
export declare const UNIT_TIMEOUT_DS: number;
/** The reads that take turns, as command numbers. */
export declare const POLLS: readonly number[];
/** Zero when zero speed is held for ever. */
export declare const IDLE_AFTER_S: number;
export declare const WIND_DOWN_S: number;
export declare const HAS_KERNEL: boolean;
/** The assembled kernel.s, one character for each byte. */
export declare const KERNEL: string;
export declare const WIRE_TABLE: string;

/** A guard whose time or limit is zero is off. */
export declare const RUNAWAY_AFTER_S: number;
export declare const RUNAWAY_MIN_CPS: number;
export declare const STALL_AFTER_S: number;
export declare const STALL_CENTIAMPS: number;
export declare const LOW_BATTERY_AFTER_S: number;
export declare const LOW_BATTERY_DECIVOLTS: number;
export declare const OVER_TEMPERATURE_DECIDEGREES: number;

export declare const HAS_HOST: boolean;
export declare const HOST_IS_ROS: boolean;
export declare const HOST_ON_USB: boolean;
/** As an ESP32's USB port is. */
export declare const HOST_IS_UART: boolean;
export declare const USB_PORT: SerialPort;
export declare const HOST_PORT: SerialPort;
export declare const HOST_BAUD: number;
export declare const HOST_PINS: { tx: Pin; rx: Pin };
/** The port holds input back until it has 256 bytes, so hosts pad their lines. */
export declare const HOST_PADS: boolean;
/** The most that the port takes without blocking, and how long that takes to leave. */
export declare const HOST_CHUNK_BYTES: number;
export declare const HOST_CHUNK_MS: number;
export declare const REQUIRE_CHECKSUM: boolean;
/** By pin number: the pin, or null where the firmware or the board owns it. */
export declare const ROS_PINS: readonly (Pin | null)[];
/** By pin number: `1` where the pin can read a voltage, or give PWM without disturbing an output. */
export declare const ROS_ADC_PINS: string;
export declare const ROS_PWM_PINS: string;
