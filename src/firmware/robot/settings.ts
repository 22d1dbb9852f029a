// The constants of programs and soft limits. Their values come from src/build/settings-program.ts.

export declare const START_BY_BUTTON: boolean;
export declare const START_BUTTON: Pin;
export declare const AUTOSTART: boolean;
/** On a chip that cannot tell a watchdog reset, the register that tells a power-on. Otherwise zero. */
export declare const POWER_ON_REGISTER: number;
export declare const POWER_ON_MASK: number;
export declare const POWER_ON_VALUE: number;
/** Log lines go to a USB port, which blocks when a host holds it open without reading. */
export declare const LOG_CAN_BLOCK: boolean;

/** How long a motor is allowed to carry on before a change of command shows in its counts. */
export declare const REACTION_S: number;

export declare const HAS_SOFT_LIMITS: boolean;
/** 1 for a motor with soft limits. */
export declare const IS_LIMITED: readonly number[];
export declare const MIN_COUNTS: readonly number[];
export declare const MAX_COUNTS: readonly number[];
