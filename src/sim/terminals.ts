export type Terminal = 'S1' | 'S2' | 'S3' | 'S4' | 'S5';

/** All that a simulated RoboClaw learns of the board. Each call happens at the clock's present time. */
export interface UnitTerminals {
  /** A logic level, on every edge. S3 to S5 start high (internal pull-ups); S1 and S2 start low. */
  setLevel(terminal: Terminal, high: boolean): void;
  /** The voltage on an input. It holds until the next call. */
  setVolts(terminal: 'S1' | 'S2', volts: number): void;
  /** A UART byte whose stop bit has just ended on S1, and the baud it was sent at. */
  receiveByte(byte: number, baud: number): void;
  /** Set by the wiring. Called as the start bit of a byte leaves S2, so that collisions can be seen. */
  onTransmit?: (byte: number, baud: number, openDrain: boolean) => void;
  /** The unit's own USB port, which has no baud and no wire time. */
  receiveUsb(bytes: Uint8Array): void;
  onUsbTransmit?: (bytes: Uint8Array) => void;
}
