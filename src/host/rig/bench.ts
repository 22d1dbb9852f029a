// The board and the unit together: changing the mode of both, and reading what the unit is doing.
import { BOARDS } from '../../../board/index.js';
import { analogSettleMs } from '../../config/analog.js';
import { longestPeriodMs } from '../../config/timeouts.js';
import { packetWireMs, serialWireMs } from '../../config/timing.js';
import type { RobotConfig } from '../../config/types.js';
import { FIRST_ADDRESS, LAST_ADDRESS } from '../../protocol/config-word.js';
import {
  driveDuties,
  readDuties,
  readM1Speed,
  readM2Speed,
  readStatus,
  type ConfigWord,
  type StatusFlag,
} from '../../protocol/index.js';
import { isLinkError } from '../unit/advice.js';
import { saveAndRestart, setMode, writeSettings, type Route } from '../unit/apply.js';
import { settingsFor } from '../unit/desired.js';
import type { Settings } from '../unit/settings.js';
import type { Driver } from './driver.js';
import type { RigMode } from './modes.js';
import { POLL_MS } from './poll.js';
import type { Pair } from './types.js';

const RC_FRAME_MS = 22;
const PARKED_BAUD = 2400;
const STEADY = { withinDuty: 0.01, apartMs: 20, looks: 100 };
const ROUND_TRIPS = 4;
const NOTICE_MS = 100;
const JITTER_MS = 5;

export class Bench {
  /** What the ports and the polling may add to a measured time. */
  allowanceMs = 0;
  private commanded: Pair = [0, 0];
  private boardRequest = '';

  constructor(
    readonly config: RobotConfig,
    readonly board: Driver,
    readonly route: Route,
    /** The unit's settings before the run. */
    readonly original: Settings,
    private readonly options: { power: number; restart: boolean },
  ) {}

  get nowMs(): number {
    return this.board.clock.nowMs();
  }

  /** The largest duty that the rig asks of a motor. */
  topDuty(motor: number): number {
    return Math.min(this.options.power, this.config.motors[motor].limit);
  }

  async measureAllowance(): Promise<void> {
    const slowestMs = async (ask: () => Promise<unknown>): Promise<number> => {
      let worstMs = 0;
      for (let count = 0; count < ROUND_TRIPS; count++) {
        const startMs = this.nowMs;
        await ask();
        worstMs = Math.max(worstMs, this.nowMs - startMs);
      }
      return worstMs;
    };
    const boardMs = await slowestMs(() => this.board.bridge.telemetry(0));
    const unitMs = await slowestMs(() => this.duties());
    this.allowanceMs = Math.ceil(boardMs + 2 * unitMs + POLL_MS + JITTER_MS);
  }

  /** The longest from sending a command until the unit can be seen to follow, apart from the ramp. */
  lagMs({ output, config }: RigMode): number {
    const { analog, serial, packet } = config.outputs;
    const signalMs = {
      rc: () => RC_FRAME_MS,
      analog: () => analogSettleMs(analog!),
      serial: () => serialWireMs(serial!),
      packet: () => packetWireMs(packet!),
    }[output]();
    return Math.ceil(this.allowanceMs + longestPeriodMs(config.loopHz, BOARDS[config.board]) + signalMs);
  }

  /**
   * Brings the board and the unit into a mode, disarmed. The board may be given a different request, to see that the
   * unit ignores it.
   */
  async enter(mode: RigMode, request: string = mode.request): Promise<void> {
    const { serialTimeout } = settingsFor(mode.config, 0, this.route.unit, this.original).wanted;
    await this.board.disarm();
    this.board.check();
    await this.park(request);
    await writeSettings(this.route, { serialTimeout });
    await this.switchBoard(request);
    await setMode(this.route, mode.word);
    if (!this.options.restart) return;
    await saveAndRestart(this.route);
    // The board must set the unit up afresh, and hold neutral while it learns its centre.
    await this.switchBoard(request);
  }

  /**
   * Makes the unit deaf while the board's pins change hands: in packet mode, at an address that the board neither has
   * nor is about to have. The stop line is then not all that holds the motors.
   */
  async park(nextRequest: string): Promise<void> {
    const taken = [this.boardRequest, nextRequest, String(this.config.outputs.packet?.addresses[0])].join();
    let address = LAST_ADDRESS;
    while (address > FIRST_ADDRESS && taken.includes(String(address))) address--;
    await setMode(this.route, { mode: 'packet', address, baud: PARKED_BAUD } satisfies ConfigWord);
    // A unit takes its last command up again when the stop line lets go.
    await this.route.unit.send(driveDuties, { m1Duty: 0, m2Duty: 0 }).catch((error: unknown) => {
      if (!isLinkError(error)) throw error;
    });
  }

  async switchBoard(request: string): Promise<void> {
    await this.board.bridge.request(`mode ${request}`);
    this.boardRequest = request;
  }

  async arm(): Promise<void> {
    this.commanded = [0, 0];
    await this.board.arm();
  }

  /** Takes duties with the unit's signs, and gives the longest that the board's ramp can take to reach them. */
  async drive(duties: Pair): Promise<number> {
    const { motors, board } = this.config;
    const rampS = duties.map((duty, motor) => Math.abs(duty - this.commanded[motor]) / motors[motor].dutyRampPerS);
    this.commanded = duties;
    await this.board.duty(duties.map((duty, motor) => (motors[motor].invert ? -duty : duty)));
    return (1000 * Math.max(...rampS)) / (1 - BOARDS[board].clockError);
  }

  /** Commands duties, and gives the unit's once they have settled. */
  async settleAt(mode: RigMode, duties: Pair): Promise<Pair> {
    await this.board.wait((await this.drive(duties)) + this.lagMs(mode));
    let earlier = await this.duties();
    for (let look = 1; ; look++) {
      await this.board.wait(STEADY.apartMs);
      const later = await this.duties();
      const steady = later.every((duty, motor) => Math.abs(duty - earlier[motor]) < STEADY.withinDuty);
      if (steady || look === STEADY.looks) return later;
      earlier = later;
    }
  }

  async duties(): Promise<Pair> {
    const { m1Duty, m2Duty } = await this.route.unit.send(readDuties);
    return [m1Duty, m2Duty];
  }

  async speedsCps(): Promise<Pair> {
    const { unit } = this.route;
    return [(await unit.send(readM1Speed)).speedCps, (await unit.send(readM2Speed)).speedCps];
  }

  async conditions(): Promise<StatusFlag[]> {
    return (await this.route.unit.send(readStatus)).status;
  }

  /** Whether the unit comes to report an e-stop, or none. It may need a moment to notice. */
  async seesStop(stopped: boolean): Promise<boolean> {
    const endMs = this.nowMs + NOTICE_MS;
    while (this.nowMs < endMs) {
      if ((await this.conditions()).includes('estop') === stopped) return true;
      await this.board.wait(POLL_MS);
    }
    return false;
  }
}

export function largest(values: number[]): number {
  return Math.max(0, ...values.map(Math.abs));
}
