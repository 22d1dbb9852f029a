import type { RP2040 } from 'rp2040js';
import type { BoardWires, PinDrive } from '../engine.js';
import { Pwm, pwmSlice } from './pwm.js';
import { Uart } from './uart.js';

export const GPIO_COUNT = 30;
export const VBUS_GPIO = 24;
export const RESET_DRIVE: PinDrive = { kind: 'pull', high: false };

const PAD_AT_RESET = 0x56;
const FUNCTION = { uart: 2, pwm: 4 };
const PERIPHERAL = { resets: 0x4000c, uarts: [0x40034, 0x40038], pwm: 0x40050 };
const UART0_RESET_BIT = 22;
const ADC = { firstGpio: 26, temperatureChannel: 4, voltsAt27C: 0.706, fullScaleVolts: 3.3, counts: 4096 };
const GPIOS = Array.from({ length: GPIO_COUNT }, (_, gpio) => gpio);

/** Pins come in fours, TX then RX first, and the fours belong to UART 0, 1, 1, 0, 0, 1, 1, 0. */
function uartOf(gpio: number): number {
  return ((gpio + 4) >> 3) & 1;
}

/** Joins one boot's GPIO, PWM, UARTs and ADC to the wires. */
export class Pins {
  private readonly pwm: Pwm;
  private readonly uarts: Uart[];
  private readonly drives = GPIOS.map(() => RESET_DRIVE);
  private readonly levels: (boolean | undefined)[] = [];

  constructor(
    private readonly mcu: RP2040,
    private readonly wires: Omit<BoardWires, 'usbTransmit'>,
  ) {
    this.pwm = mcu.peripherals[PERIPHERAL.pwm] = new Pwm(mcu, (slice) => {
      for (const gpio of GPIOS) if (pwmSlice(gpio) === slice) this.refresh(gpio);
    });
    this.uarts = PERIPHERAL.uarts.map((address, index) => {
      const txPins = GPIOS.filter((gpio) => gpio % 4 === 0 && uartOf(gpio) === index);
      return (mcu.peripherals[address] = new Uart(mcu, (byte, baud) => {
        for (const gpio of txPins) if (this.isUart(gpio)) wires.transmit(`D${gpio}`, byte, baud);
      }));
    });
    const resets = mcu.peripherals[PERIPHERAL.resets];
    const write = resets.writeUint32.bind(resets);
    resets.writeUint32 = (offset, value) => {
      write(offset, value);
      this.uarts.forEach((uart, index) => offset === 0 && value & (1 << (UART0_RESET_BIT + index)) && uart.reset());
    };

    const convert = mcu.adc.onADCRead;
    mcu.adc.onADCRead = (channel) => {
      const volts = channel < ADC.temperatureChannel ? wires.readVolts(`D${ADC.firstGpio + channel}`) : ADC.voltsAt27C;
      const counts = Math.round((volts / ADC.fullScaleVolts) * ADC.counts);
      mcu.adc.channelValues[channel] = Math.max(0, Math.min(ADC.counts - 1, counts));
      convert(channel);
    };

    for (const gpio of GPIOS) {
      mcu.gpio[gpio].padValue = PAD_AT_RESET;
      // rp2040js calls this after each write that bears on the pin; its listeners hear only of level changes.
      mcu.gpio[gpio].checkForUpdates = () => this.refresh(gpio);
      this.setInput(gpio, wires.readLevel(`D${gpio}`));
    }
  }

  setInput(gpio: number, high: boolean): void {
    if (this.levels[gpio] === high) return;
    this.levels[gpio] = high;
    this.mcu.gpio[gpio].setInputValue(high);
  }

  receive(gpio: number, byte: number, baud: number): void {
    if (gpio % 4 === 1 && this.isUart(gpio)) this.uarts[uartOf(gpio)].receive(byte, baud);
  }

  private isUart(gpio: number): boolean {
    return this.mcu.gpio[gpio].functionSelect === FUNCTION.uart;
  }

  private refresh(gpio: number): void {
    const drive = this.driveOf(gpio);
    if (sameDrive(drive, this.drives[gpio])) return;
    this.drives[gpio] = drive;
    this.wires.drive(`D${gpio}`, drive);
    this.setInput(gpio, this.wires.readLevel(`D${gpio}`));
  }

  private driveOf(gpio: number): PinDrive {
    const pin = this.mcu.gpio[gpio];
    if (!pin.outputDisable) {
      if (pin.functionSelect === FUNCTION.pwm) return this.pwm.drive(gpio);
      if (this.isUart(gpio) && gpio % 4 === 0) return { kind: 'level', high: true };
      if (pin.outputEnable) return { kind: 'level', high: pin.outputValue };
    }
    // With both pulls on, the pad keeps its last level.
    if (pin.pullupEnabled) return { kind: 'pull', high: !pin.pulldownEnabled || pin.inputValue };
    return pin.pulldownEnabled ? RESET_DRIVE : { kind: 'float' };
  }
}

function sameDrive(a: PinDrive, b: PinDrive): boolean {
  if (a.kind === 'pwm') return b.kind === 'pwm' && a.duty === b.duty && a.hz === b.hz;
  return a.kind === b.kind && ('high' in a && a.high) === ('high' in b && b.high);
}
