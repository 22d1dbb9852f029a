import assert from 'node:assert/strict';
import { SimClock } from '../../../src/sim/clock.js';
import { PicoEngine } from '../../../src/sim/pico/engine.js';
import { picoUnavailableReason } from '../../../src/sim/pico/image.js';
import { runOnPico } from '../../../src/sim/pico/run-script.js';

/** A booted Pico whose wires are logged. */
function bench(bootCode = '', options = {}) {
  const clock = new SimClock();
  const drives: any[] = [];
  const sent: any[] = [];
  const levels = {};
  let usb = '';
  const engine = new PicoEngine(
    clock,
    {
      drive: (pin, drive) => drives.push({ pin, atUs: clock.nowUs, ...drive }),
      readLevel: (pin) => levels[pin] ?? false,
      readVolts: (pin) => (pin === 'D27' ? 1.1 : 0),
      transmit: (pin, byte, baud) => sent.push({ pin, byte, baud, atUs: clock.nowUs }),
      usbTransmit: (bytes) => (usb += Buffer.from(bytes).toString('latin1')),
    },
    { files: { '.bootcde': Buffer.from(bootCode) }, ...options },
  );
  const run = (ms) => engine.runUntil(clock.nowUs + ms * 1000);
  /** Types a line at the console and returns what is printed meanwhile. */
  const type = (line, ms = 30) => {
    usb = '';
    engine.usbReceive(Buffer.from(`\x10${line}\n`));
    run(ms);
    return usb.replace(/^>|[\r\n>]+$/g, '');
  };
  const lastDrive = (pin) => drives.findLast((drive) => drive.pin === pin);
  run(80);
  return { clock, engine, drives, sent, levels, run, type, lastDrive, usb: () => usb };
}

const near = (actual, expected, within) =>
  assert.ok(Math.abs(actual - expected) <= within, `${actual} is not within ${within} of ${expected}`);

const reason = picoUnavailableReason();
(reason ? describe.skip : describe)(`pico engine${reason ? ` (skipped: ${reason})` : ''}`, () => {
  it('runs a script, and reports its output if it never finishes', () => {
    assert.match(runOnPico('print(6*7, process.env.BOARD, "end")', { until: 'end' }), /^42 \w*RP2040_PICO end/);
    assert.throws(() => runOnPico('nothing()', { until: 'end!', limitMs: 50 }), /ReferenceError/);
  });

  it('gives the same times with and without translation, however the run is sliced', () => {
    const code = `Serial2.setup(57600,{tx:D4,rx:D5});var n=0;
      setInterval(function(){Serial2.write(""+Math.sin(n++)/3+getTime());digitalPulse(D2,1,0.3);print(n)},7)`;
    const [fast, plain] = [bench(code), bench(code, { translate: false })];
    for (let step = 0; step < 1200; step++) fast.run(0.125);
    plain.run(150);
    assert.ok(plain.sent.length > 500);
    assert.deepEqual([fast.sent, fast.drives, fast.usb()], [plain.sent, plain.drives, plain.usb()]);
  });

  it('paces UART bytes, and blocks the writer once 32 are waiting', () => {
    const pico = bench('Serial2.setup(9600,{tx:D4,rx:D5})');
    const timed = (count) => pico.type(`s="x".repeat(${count});t=getTime();Serial2.write(s);print(getTime()-t)`, 80);
    near(Number(timed(33)), 0, 0.001);
    near(Number(timed(43)), 10 / 960, 0.001);
    assert.equal(pico.sent.length, 76);
    near(pico.sent[32].atUs - pico.sent[0].atUs, (32 * 1e6) / 960, 5);
    assert.deepEqual([pico.sent[0].pin, pico.lastDrive('D4').high], ['D4', true]);
  });

  it('keeps 32 received bytes while JavaScript runs, and garbles a wrong baud', () => {
    const pico = bench('Serial2.setup(9600,{tx:D4,rx:D5})');
    pico.run(100);
    pico.type('t=getTime()+0.02;while(getTime()<t);', 10);
    for (let byte = 1; byte <= 40; byte++) pico.engine.receiveByte('D5', byte, 9600);
    pico.run(30);
    assert.equal(pico.type('print(Serial2.read().length)'), '32');
    for (const baud of [9600, 9600, 19200]) pico.engine.receiveByte('D5', 0x41, baud);
    // The byte after an overrun carries its flag, and Espruino drops it.
    assert.match(pico.type('print(E.toUint8Array(Serial2.read()).join())'), /^65,(?!65)\d+$/);
  });

  it('reports PWM as duty and frequency', () => {
    const pico = bench('analogWrite(D2,0.0617,{freq:50});analogWrite(D7,0.3,{freq:20000})');
    const [servo, carrier] = [pico.lastDrive('D2'), pico.lastDrive('D7')];
    near((servo.duty / servo.hz) * 1e6, 1234, 0.2);
    near(carrier.duty, 0.3, 0.0002);
    near(carrier.hz, 20000, 1);
  });

  it('reads volts and levels, and interrupts on an edge', () => {
    const pico = bench('pinMode(D3,"input_pullup");setWatch(function(e){D2.write(e.state)},D3,{repeat:true})');
    near(Number(pico.type('print(analogRead(D27)*3.3)')), 1.1, 0.001);
    const atUs = pico.clock.nowUs;
    pico.engine.inputChanged('D3', (pico.levels['D3'] = true));
    assert.equal(pico.type('print(D3.read())'), 'true');
    assert.equal(pico.lastDrive('D2').high, true);
    near(pico.lastDrive('D2').atUs - atUs, 500, 500);
  });

  it('resets when the watchdog bites: pins pulled down, the cause kept, USB back', () => {
    const pico = bench();
    const cause = 'print(peek32(0x40058008))';
    assert.equal(pico.type(cause), '0');
    pico.type('E.enableWatchdog(0.09,false);D2.set();while(1);', 200);
    const [high, released] = pico.drives.filter((drive) => drive.pin === 'D2').slice(-2);
    assert.deepEqual([high.high, released.kind, released.high], [true, 'pull', false]);
    near(released.atUs - high.atUs, 90_000, 500);
    assert.equal(pico.type(cause), '1');
    pico.engine.reset('power', 20);
    pico.run(100);
    assert.equal(pico.type(cause), '0');
    pico.type('E.reboot()', 100);
    assert.deepEqual(pico.engine.resets, ['watchdog', 'power', 'watchdog']);
  });

  it('writes and erases flash, which stalls the core and outlives a reset', () => {
    const pico = bench('var first=1');
    pico.type('require("Storage").write(".bootcde","var second=2")');
    assert.equal(Buffer.from(pico.engine.readFile('.bootcde')!).toString(), 'var second=2');
    pico.engine.reset('pin');
    pico.run(80);
    assert.equal(pico.type('print(global.first,second)'), 'undefined 2');
    near(Number(pico.type('t=getTime();require("Flash").erasePage(0x101c0000);print(getTime()-t)', 80)), 0.045, 0.002);
    assert.equal(pico.engine.readFile('.bootcde'), undefined);
  });

  it('blocks on a host that does not read, until the port closes', () => {
    const pico = bench();
    pico.engine.setUsb({ connected: true, reading: false });
    assert.equal(pico.type('for(i=0;i<200;i++)print("0123456789");D2.set()', 300), '');
    assert.equal(pico.lastDrive('D2').high, false);
    pico.engine.setUsb({ connected: false, reading: false });
    pico.run(300);
    assert.equal(pico.lastDrive('D2').high, true);
  });

  it('keeps time asleep without USB, and takes a cable later', () => {
    const pico = bench('E.setConsole(USB,{force:true});var n=0;setInterval(function(){n++},20)', {
      usbConnected: false,
    });
    pico.run(1000);
    pico.engine.setUsb({ connected: true, reading: true });
    pico.run(50);
    assert.match(pico.type('print(n,D24.read())'), /^5[56] true$/);
  });
});
