import assert from 'node:assert/strict';
import fc from 'fast-check';
import { countMissed } from '../../src/bench/load.js';
import { problemsOf } from '../../src/bench/report.js';
import { highestPassing, spreadMs } from '../../src/bench/statistics.js';

describe("the bench's arithmetic", () => {
  it('gives nearest-rank percentiles in milliseconds', () => {
    const samplesUs = Array.from({ length: 2000 }, (_, index) => 2000 - index);
    assert.deepEqual(spreadMs(samplesUs), { median: 1, p999: 1.998, worst: 2 });
    assert.equal(spreadMs([]), null);
  });

  it('finds the highest rate that passes, wherever the search begins', async () => {
    const numbers = fc.tuple(fc.nat(400), fc.integer({ min: 1, max: 400 }), fc.integer({ min: 1, max: 400 }));
    for (const [highest, guess, limit] of fc.sample(numbers, { numRuns: 200, seed: 7 })) {
      assert.equal(await highestPassing(guess, limit, async (hz) => hz <= highest), Math.min(highest, limit));
    }
  });

  it('counts a miss for a gap of two periods and for a slow loop, and none for a late tick', () => {
    assert.equal(countMissed([0, 10, 29, 30, 40], 10, 50), 0);
    assert.equal(countMissed([0, 10, 40, 50], 10, 60), 2);
    const slow = Array.from({ length: 80 }, (_, tick) => tick * 12.5);
    assert.equal(countMissed(slow, 10, 1000), 19);
  });
});

describe("the bench's verdict", () => {
  const times = (stopLineMs, zeroMs, stoppedEarly = 0) => ({ stopLineMs, zeroMs, stoppedEarly });
  const judge = (quiet, flooded, floodedMs?) =>
    problemsOf({ stops: [{ fault: 'estop', quiet, flooded, limits: { stopLineMs: 15, zeroMs: 30, floodedMs } }] });

  it('names a stop that is late or never comes', () => {
    assert.deepEqual(judge(times(15, 30), times(15, 30)), []);
    assert.deepEqual(judge(times(16, null), times(15, 31)), [
      'After estop, the stop line took 16 ms; the limit is 15.',
      'After estop, zero never came.',
      'After estop in a flood, zero took 31 ms; the limit is 30.',
    ]);
  });

  it("holds only the flooded trials to the flood's limit", () => {
    assert.deepEqual(judge(times(9, 12), times(90, 93), 150), []);
    assert.equal(judge(times(90, 12), times(151, 93), 150).length, 2);
    assert.deepEqual(judge(times(9, 12), times(null, null, 20)), []);
  });

  it('names missed ticks, garbage collections and lost variables', () => {
    const problems = problemsOf({ cpu: { missedTicks: 3, loopHz: 50, collections: 1 }, soak: { variablesLost: 29 } });
    assert.match(problems.join('\n'), /missed 3 ticks.*\n.*collected 1 times.*\n.*lost 29 variables/);
  });
});
