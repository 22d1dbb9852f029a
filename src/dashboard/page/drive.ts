import type { DriveKind, Telemetry, View } from '../messages.js';
import { byId, offer, setText } from './dom.js';
import { gamepad, joystick, keyboard, PAD_TRAVEL, type GamepadInput, type Input } from './inputs.js';
import type { Link } from './link.js';
import { mix, type Stick } from './mix.js';
import { Motors } from './motors.js';

const LONGEST_PERIOD_MS = 50;
/** So that one late command does not trip the board's timeout. */
const COMMANDS_PER_TIMEOUT = 4;

/** Hold-to-drive: a command goes out each period for as long as an input is held, and a zero when it is let go. */
export class Drive {
  private view?: View;
  private kind: DriveKind = 'duty';
  private sending = false;
  private readonly motors = new Motors(() => this.update());
  private readonly gamepad: GamepadInput;
  private readonly sticks: Input<Stick>[];
  private readonly power = byId<HTMLInputElement>('power');

  constructor(
    private readonly link: Link,
    onEstop: () => void,
  ) {
    const onChange = (): void => this.update();
    this.gamepad = gamepad(onEstop);
    this.sticks = [joystick(byId('pad'), onChange), keyboard(() => this.live, onChange), this.gamepad];
    this.tick();
  }

  show(view?: View): void {
    const wasLive = this.live;
    this.view = view;
    // Whatever was held before arming must not move the robot as it arms.
    if (this.live !== wasLive) this.letGo();
    byId('drive').classList.toggle('live', this.live);
    if (view?.board) this.motors.list(view.board.sides);
    else this.motors.show();

    const closedLoop = view?.board?.mode === 'packet';
    if (view?.board && !closedLoop) this.kind = 'duty';
    const kinds = [
      { value: 'duty' as const, label: 'Duty', pressed: this.kind === 'duty' },
      { value: 'speed' as const, label: 'Speed', pressed: this.kind === 'speed', disabled: !closedLoop },
    ];
    offer(byId('kinds'), kinds, ({ value }) => {
      this.letGo();
      this.kind = value;
      this.show(this.view);
    });
  }

  showReadings(telemetry: Telemetry): void {
    if (this.view?.board) this.motors.show(telemetry);
  }

  letGo(): void {
    for (const input of [...this.sticks, this.motors]) input.forget();
    this.update();
  }

  private get live(): boolean {
    const { driver, board } = this.view ?? {};
    return driver === 'you' && board?.state === 'armed' && board.program !== 'running';
  }

  private tick(): void {
    const periodMs = (this.view?.board?.commandTimeoutMs ?? Infinity) / COMMANDS_PER_TIMEOUT;
    setTimeout(() => this.tick(), Math.min(LONGEST_PERIOD_MS, periodMs));
    setText(byId('gamepad'), this.gamepad.poll() || 'Hold the pad, the keys or a gamepad.');
    setText(byId('power-value'), `${this.power.value} %`);
    this.update();
  }

  private update(): void {
    const stick = this.live ? this.sticks.map((input) => input.read()).find(Boolean) : undefined;
    const wanted = stick ? mix(stick, this.view?.board?.sides ?? []) : this.live ? this.motors.read() : undefined;
    if (wanted) {
      const shares = wanted.map((share) => Math.round(share * this.power.valueAsNumber * 10) / 1000);
      this.link.send({ type: 'drive', stampMs: this.link.stampMs, kind: this.kind, shares });
    } else if (this.sending) this.link.send({ type: 'release' });
    this.sending = Boolean(wanted);

    const place = (share = 0): string => `${50 + 50 * PAD_TRAVEL * share}%`;
    const knob = byId('knob');
    knob.style.left = place(stick?.right);
    knob.style.top = place(stick && -stick.forward);
    knob.classList.toggle('held', Boolean(stick));
  }
}
