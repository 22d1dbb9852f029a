import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Simulation } from '../../src/sim/simulation.js';
import { watchPower } from '../flash/support.js';
import { onBothEngines, onPico } from '../support/engines.js';
import { PACKET, repliesTo, ROS_PACKET } from './support.js';

const SEED = Number(process.env.FUZZ_SEED ?? 4);
const SCALE = Number(process.env.FUZZ_SCALE ?? 1);
/** The grammar of docs/host-link.md, written apart from the firmware's. */
const NUMBERS = String.raw`( +[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?)`;

const PROTOCOLS = [
  {
    name: 'native',
    config: PACKET,
    ending: '\n',
    arm: ['arm', 'speed 0 0'],
    seeds: [
      'duty 0.5 -0.25',
      'speed 1200 -600',
      'twist 0.3 1e-1',
      'packet 128 34 9000 9000',
      'telemetry 0',
      'mode packet',
      'flip 1',
      'duty 1 1*0a1b2c3d',
    ],
    asksForMotion: new RegExp(`^((duty|speed|twist)${NUMBERS}{2}|packet${NUMBERS}{2,})$`),
    answers: (line: string) => line.replace(/^[ \t\v\f\xa0]*$/, '') !== '',
    reply: /^(ok( .*)?|err [a-z-]+)(\*[\da-f]{8})?$/,
  },
  {
    name: 'ROS',
    config: ROS_PACKET,
    ending: '\r',
    arm: ['m 0 0'],
    seeds: ['m 40 -20', 'o 200 200', 'e', 'u 20:12:0:50', 'w 10 1', 'x 0 200', 'c 11 1', 'a 26', 'd 3'],
    asksForMotion: new RegExp(`^[mo]${NUMBERS}{2}$`),
    answers: () => true,
    reply: /^(OK|ERR [a-z-]+|Invalid Command|-?\d+( -?\d+)?)$/,
  },
];
type Protocol = (typeof PROTOCOLS)[number];

const anyByte = fc.integer({ min: 0, max: 255 }).map((code) => String.fromCharCode(code));
const awkward = fc.constantFrom(
  ...' .-+eE0189x*:,\0\t\x03\x7f\xff',
  'NaN',
  'Infinity',
  '1e999',
  '__proto__',
  '9'.repeat(70),
);

/** Near misses of good lines, noise, and overlong lines; never one that does ask for motion. */
function junkLines({ seeds, asksForMotion }: Protocol): fc.Arbitrary<string> {
  const edit = fc.tuple(fc.nat(30), fc.nat(2), fc.oneof(awkward, awkward, anyByte, fc.constant('')));
  const nearMiss = fc
    .tuple(fc.constantFrom(...seeds), fc.array(edit, { minLength: 1, maxLength: 3 }))
    .map(([seed, edits]) =>
      edits.reduce((line, [place, cut, text]) => {
        const at = place % (line.length + 1);
        return line.slice(0, at) + text + line.slice(at + cut);
      }, seed),
    );
  const noise = fc.string({ unit: anyByte, maxLength: 40 });
  const overlong = fc
    .tuple(fc.integer({ min: 257, max: 330 }), nearMiss)
    .map(([count, end]) => '~'.repeat(count) + end);
  return fc
    .oneof({ weight: 16, arbitrary: nearMiss }, { weight: 3, arbitrary: noise }, { weight: 1, arbitrary: overlong })
    .filter((line) => !/[\r\n]/.test(line) && !asksForMotion.test(line.trim()));
}

const status = (sim: Simulation, { ending }: Protocol) => JSON.parse(sim.host.request(`status${ending}`).slice(3));

for (const protocol of PROTOCOLS) {
  const { name, config, ending } = protocol;

  onBothEngines(`the ${name} line parser, fuzzed`, (engine) => {
    it('answers each line once, throws nothing and moves nothing', async function () {
      this.timeout(120_000 * SCALE);
      const sim = await Simulation.create(config, { engine });
      const poweredMs = watchPower(sim);
      sim.run(1000);
      for (const line of protocol.arm) sim.host.request(line + ending);
      sim.run(600);
      const before = status(sim, protocol);
      assert.equal(before.state, 'armed');

      const replies: string[] = [];
      sim.host.onLine((line) => void (line[0] === '!' && name === 'native' ? 0 : replies.push(line)));
      const delivery = fc.tuple(junkLines(protocol), fc.oneof(fc.constant(0), fc.nat(20)), fc.nat(3));
      const numRuns = SCALE * (engine === 'pico' ? 300 : 4000);
      for (const [line, cutAt, gapMs] of fc.sample(delivery, { seed: SEED, numRuns })) {
        const text = line + ending;
        const shown = JSON.stringify(line);
        const cut = Math.min(cutAt, line.length);
        replies.length = 0;
        if (cut) sim.host.write(text.slice(0, cut));
        sim.run(gapMs);
        sim.host.write(text.slice(cut));
        if (protocol.answers(line)) sim.runUntil(() => replies.length > 0, 500, `a reply to ${shown}`);
        sim.run(protocol.answers(line) ? 1 : 50);
        assert.ok(replies.length <= 1 && replies.every((reply) => protocol.reply.test(reply)), `${shown}: ${replies}`);
        assert.deepEqual(poweredMs, [], `a motor was powered after ${shown}`);
        assert.ok(sim.stopLineHigh, `the robot was disarmed by ${shown}: ${sim.host.lines.slice(-4)}`);
      }
      sim.run(100);
      const after = status(sim, protocol);
      assert.deepEqual([after.state, poweredMs, sim.engine.resets], ['armed', [], []]);
      assert.ok(before.freeVariables - after.freeVariables < 100, `${before.freeVariables} to ${after.freeVariables}`);
    });
  });

  // The model engine does not count memory.
  onPico(`the ${name} line parser's memory, on the pico engine`, () => {
    it('stays bounded through an endless line and a flood of short ones', async () => {
      const meter =
        'var least=1e9,most=0;setInterval(function(){var n=process.memory(false).free;least=Math.min(least,n);most=Math.max(most,n)},100);';
      const sim = await Simulation.create(config, { engine: 'pico', bootFiles: { '.boot0': meter } });
      sim.run(1000);
      const lines = fc.sample(junkLines(protocol), { seed: SEED, numRuns: 1200 });
      const text = lines.join('') + ending + lines.join(ending) + ending;
      for (let at = 0; at < text.length; at += 256) {
        sim.host.write(text.slice(at, at + 256));
        sim.run(12);
      }
      while (repliesTo(sim, '', 2000).length > 0);
      const { fault } = status(sim, protocol);
      assert.deepEqual([fault, sim.engine.resets], [null, []]);
      sim.host.request(`console${ending}`);
      const [, used] = /=(\d+)/.exec(repliesTo(sim, 'most-least\r').join())!;
      // A variable holds at most 14 bytes, so keeping either half of the text would take more than this.
      assert.ok(text.length / 2 / 14 > 1500 && Number(used) < 1500, `${used} variables for ${text.length} bytes`);
    });
  });
}
