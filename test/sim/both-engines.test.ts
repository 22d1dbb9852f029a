// The model is only worth trusting where it agrees with the real interpreter, so these scripts run on both.
import assert from 'node:assert/strict';
import type { SimulationOptions } from '../../src/sim/simulation.js';
import { configFor } from '../support/configs.js';
import { onBothEngines } from '../support/engines.js';
import { near, said, SAY, withScript } from './scripts.js';

const WATCHED_LOOP = `
var ticks=0,kick=E.kickWatchdog;
E.on('kill',function(){say('kill');});
process.on('uncaughtException',function(){say('uncaught');});
setTimeout(function(){
  setTimeout(function(){say(['boot',peek32(0x40058008)&1]);},150);
  D10.set();
  E.enableWatchdog(0.09,false);
  setInterval(function(){try{kick();}catch(e){say('caught');}},20);
},20);`;

onBothEngines('A Pi Pico running a script', (engine) => {
  /** Runs `source` once the board is up, and returns when it has said `count` things. */
  async function outcome(source: string, count: number, options?: SimulationOptions) {
    // USB comes up only while the interpreter keeps waking.
    const script = `${SAY}var awake=setInterval(function(){},5);setTimeout(function(){clearInterval(awake);${source}},200);`;
    const sim = await withScript('pi-pico', script, { engine, ...options });
    sim.runUntil(() => said(sim).length >= count, 3000);
    return said(sim);
  }

  it('has the same oddities in its standard library', async () => {
    const [values] = await outcome(
      `var b=new Uint8Array(4),v=new DataView(b.buffer);b.set("AB",1);
      say([b,""+b,v.getInt16(1),v.getInt32(8),Math.round(-2.5),Math.sign(NaN),E.clip(-300,-128,5),-1- -2,
        new Uint8Array(b.buffer,1,0).length,E.toString(65,[66,"C"]),E.toUint8Array("a",258),E.CRC32("123456789"),
        atob("QUI="),"q'\\"",typeof Map,typeof Math.trunc,typeof Object.freeze,typeof [].flat,""+D2]);`,
      1,
    );
    const head = [[0, 65, 66, 0], '0,65,66,0', 0x4142, 0, -3, -1, -128, 1, 3, 'ABC', [97, 2], 0xcbf43926];
    assert.deepEqual(values, [...head, 'AB', 'q\'"', ...Array(4).fill('undefined'), 'D2']);
  });

  it('runs promise jobs after the callback, and reports a rejection that nothing handles', async () => {
    const source = `process.on('uncaughtException',function(){say('unhandled');});
      Promise.all([Promise.resolve(1),2]).then(function(v){say(v);throw 3;}).catch(function(e){say(e);throw e;});
      say('first');`;
    assert.deepEqual(await outcome(source, 4), ['first', [1, 2], 3, 'unhandled']);
  });

  it('lets no timer run while promise jobs keep queueing more', async () => {
    const source = `var left=1100,timed=false;setTimeout(function(){timed=true;},1);
      function next(){if(--left)Promise.resolve().then(next);else say(timed);}next();`;
    assert.deepEqual(await outcome(source, 1), [false]);
  });

  it('replays missed intervals in a burst', async () => {
    const source = `var times=[],t0=getTime(),id=setInterval(function(){
      times.push(getTime()-t0);
      if(times.length==1)while(getTime()<t0+0.125);
      if(times.length==6){clearInterval(id);say(times);}},20);`;
    const [times] = await outcome(source, 1);
    for (const timeS of times.slice(1)) near(timeS, 0.13, 0.008);
  });

  it('removes an interval that runs out of memory, and raises the flags', async () => {
    const source = `E.on('errorFlag',function(){var f=E.getErrorFlags().join();
        setTimeout(function(){say([f.indexOf('MEMORY')>=0,calls]);},200);});
      var calls=0;setInterval(function(){calls++;var a=[];for(;;)a.push(new Uint8Array(9000));},20);`;
    assert.deepEqual((await outcome(source, 1))[0], [true, 1]);
  });

  it('keeps 32 received bytes while code is busy, and drops zeros just after setup', async () => {
    const source = `${SAY}USB.setConsole(true);setTimeout(function(){
      Serial1.setup(115200,{tx:D0,rx:D1});D2.set();
      setTimeout(function(){say(Serial1.read().length);D3.set();var t=getTime()+0.03;while(getTime()<t);
        setTimeout(function(){say(Serial1.read().length);},10);},150);},200);`;
    const sim = await withScript('pi-pico', source, { engine });
    const send = (bytes: number[]) =>
      bytes.forEach((byte, at) => sim.clock.schedule(5000 + at * 87, () => sim.engine.receiveByte('D1', byte, 115200)));
    sim.pin('D2').edges.listen(() => send([1, 0, 2, 0]));
    sim.pin('D3').edges.listen(() => send(Array(50).fill(7)));
    sim.runUntil(() => said(sim).length === 2, 3000);
    assert.deepEqual(said(sim), [2, 32]);
  });

  it('drops what follows a long chunk in the read buffer, until the next read', async () => {
    const source = `Serial1.setup(115200,{tx:D0,rx:D1});
      function pair(first,then){Serial1.inject(E.toString(new Uint8Array(first)));
        setTimeout(function(){Serial1.inject("abc");},10);setTimeout(function(){say(Serial1.read().length);then();},20);}
      pair(19,function(){pair(20,function(){pair(5,function(){});});});`;
    assert.deepEqual(await outcome(source, 3), [22, 20, 8]);
  });

  it('has an LED and an SPI bus with nothing on it', async () => {
    const source = `LED.set();SPI1.setup({sck:D18,mosi:D19,miso:D16});
      say([""+LED1,D25.getMode(),HIGH,SPI1.send([1,2]),SPI1.send(3),SPI1.send("ab").length,typeof I2C1.writeTo,typeof new I2C().readFrom]);`;
    assert.deepEqual(await outcome(source, 1), [['D25', 'output', 1, [0, 0], 0, 2, 'function', 'function']]);
  });

  it('drives a unit by PWM pulses, with each new width starting on a period', async () => {
    const config = configFor('pi-pico', 'rc', { outputs: { rc: { profile: 'mcu' } } });
    const source = `D10.set();pinMode(D2,'af_output');var n=0;
      setInterval(function(){analogWrite(D2,(n++%2?1900:1920)/20000,{freq:50});},7);`;
    const sim = await withScript(config, source, { engine });
    sim.runUntil(() => sim.units[0].motors[0].duty > 0.9, 3000);
    const { pulses } = sim.pin('D2').record();
    sim.run(500);
    assert.ok(pulses.length >= 24);
    assert.deepEqual([...new Set(pulses.map((pulse) => Math.round(pulse.widthUs)))].sort(), [1900, 1920]);
    pulses.slice(1).forEach((pulse, at) => near(pulse.timeMs - pulses[at].timeMs, 20, 0.01));
  });

  it('reads a unit over the packet bus', async () => {
    const source = `USB.setConsole(true);Serial1.setup(115200,{tx:D0,rx:D1});Serial1.write(128,21);
      setTimeout(function(){say(Serial1.read(12));},30);`;
    assert.deepEqual(await outcome(source, 1, { units: [{ option: 6 }] }), ['USB Roboclaw']);
  });

  it('prints its console on the first UART when USB is absent, unless it is forced', async () => {
    for (const [force, expected] of [['', true] as const, ['USB.setConsole(true);', false] as const]) {
      const source = `${force}Serial1.setup(115200,{tx:D0,rx:D1});setInterval(function(){print('leak');},50);`;
      const sim = await withScript('pi-pico', source, { engine, usbConnected: false });
      const { bytes } = sim.pin('D0').record();
      sim.run(1000);
      assert.equal(String.fromCharCode(...bytes.map(({ byte }) => byte)).includes('leak'), expected);
    }
  });

  it('takes an upload through its console, and runs it', async () => {
    const sim = await withScript('pi-pico', '', { engine, bundle: null });
    sim.run(500);
    const write = (text: string, offset: number) =>
      `\x10require("Storage").write(".bootcde",atob("${btoa(text)}"),${offset}${offset ? '' : ',10'})\n`;
    sim.host.write(`\x03\x10reset();\n`);
    sim.run(300);
    sim.host.write(`${write('D10.', 0)}${write('set();', 4)}process.env.BOARD\n`);
    sim.run(300);
    sim.host.write('\x10load()\n');
    sim.runUntil(() => sim.stopLineHigh, 3000);
    assert.ok(sim.host.lines.includes('="ESPR_RP2040_PICO"'), sim.host.lines.join('|'));
    assert.equal(Buffer.from(sim.engine.readFile('.bootcde')!).toString(), 'D10.set();');
  });

  describe('with the probe', () => {
    async function running() {
      const sim = await withScript('pi-pico', SAY + WATCHED_LOOP, { engine, probe: true });
      sim.runUntil(() => sim.stopLineHigh, 3000);
      sim.run(500);
      return sim;
    }

    for (const fault of ['hang', 'lost-timer'] as const) {
      it(`is reset by the watchdog after a ${fault}, and can tell`, async () => {
        const sim = await running();
        sim.inject(fault);
        near(
          sim.runUntil(() => !sim.stopLineHigh, 200),
          80,
          11,
        );
        sim.run(1000);
        assert.deepEqual(sim.engine.resets, ['watchdog']);
        assert.deepEqual(said(sim).at(-1), ['boot', 1]);
      });
    }

    for (const [fault, report] of [
      ['exception', 'caught'],
      ['uncaught', 'uncaught'],
      ['reload', 'kill'],
    ] as const) {
      it(`sees "${report}" once after ${fault}`, async () => {
        const sim = await running();
        sim.inject(fault);
        sim.run(60);
        assert.equal(said(sim).filter((text) => text === report).length, 1);
        assert.deepEqual(sim.engine.resets, []);
      });
    }
  });
});
