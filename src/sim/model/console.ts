import type { Hardware } from './hardware.js';

const CTRL_C = '\x03';
const ECHO_OFF_FOR_LINE = '\x10';
const ESCAPE = '\x1b';
const ERASE_LINE = '\r\x1b[J';

function isComplete(line: string): boolean {
  const bare = line.replace(/(["'`])(?:\\.|(?!\1)[^\\])*\1|\/\/.*|\/\*[^]*?\*\//g, '');
  return bare.replace(/[^([{]/g, '').length <= bare.replace(/[^)\]}]/g, '').length;
}

/** Espruino's console: the device it is on, and as much of the line editor as uploaders use. */
export class Console {
  device: string | null;
  forced = false;
  echo = true;
  private line = '';
  private muted = false;
  private prompted = false;
  private escape?: string;
  private afterReturn = false;

  constructor(private readonly hardware: Hardware) {
    this.device = hardware.board.usbDevice;
  }

  private get echoing(): boolean {
    return this.echo && !this.muted;
  }

  moveTo(device: string | null, forced: boolean): void {
    this.forced = forced;
    const old = this.device;
    if (device === old) return;
    if (this.echoing) this.print(`-> ${device}\n`);
    this.device = device;
    if (this.echoing) this.print(`<- ${old}\n`);
  }

  /** Unless it is forced, the console of both Picos follows USB and falls back on Serial1. */
  followUsb(): void {
    const { board, devices } = this.hardware;
    if (this.forced || board.usbDevice !== 'USB') return;
    if (this.device === 'USB' && !devices.usbAlive && devices.isSetUp('Serial1')) this.moveTo('Serial1', false);
    else if (this.device === 'Serial1' && devices.usbAlive) this.moveTo('USB', false);
  }

  print(text: string): void {
    if (this.prompted) this.write(ERASE_LINE);
    this.prompted = false;
    this.write(text.replaceAll('\n', '\r\n'));
  }

  prompt(): void {
    if (this.prompted || !this.echoing || !this.device) return;
    this.prompted = true;
    this.write(`>${this.line}`);
  }

  /** `evaluate` returns how to show the result. */
  type(character: string, evaluate: (line: string) => string): void {
    const afterReturn = this.afterReturn;
    this.afterReturn = character === '\r';
    if (this.escape !== undefined) {
      if (this.escape === '' && character === '\n') this.line += '\n';
      const goesOn = this.escape === '' ? character === '[' : /[\d;]/.test(character);
      this.escape = goesOn ? this.escape + character : undefined;
    } else if (character === ESCAPE) {
      this.escape = '';
    } else if (character === CTRL_C) {
      this.line = '';
      this.muted = false;
      this.print('');
    } else if (character === ECHO_OFF_FOR_LINE) {
      if (this.line === '') this.muted = true;
    } else if (character === '\r' || (character === '\n' && !afterReturn)) {
      this.enter(evaluate);
    } else if (character === '\b' || character === '\x7f') {
      this.line = this.line.slice(0, -1);
    } else if (character >= ' ' || character === '\t') {
      this.prompt();
      this.line += character;
      if (this.echoing) this.write(character);
    }
  }

  private enter(evaluate: (line: string) => string): void {
    if (!isComplete(this.line)) {
      this.line += '\n';
      if (this.echoing) this.write('\r\n:');
      return;
    }
    const { line } = this;
    this.line = '';
    if (this.echoing) {
      this.write('\r\n');
      this.prompted = false;
    }
    const result = evaluate(line);
    if (this.echoing) this.print(`=${result}\n`);
    this.muted = false;
  }

  private write(text: string): void {
    if (this.device && text) this.hardware.devices.write(this.device, text);
  }
}
