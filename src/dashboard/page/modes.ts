import type { Mode, View } from '../messages.js';
import { byId, offer, setText } from './dom.js';

const LABELS: Record<Mode, string> = { rc: 'RC', analog: 'Analog', serial: 'Serial', packet: 'Packet' };

/** It asks first, since a unit that is left in another mode can take neutral for full power. */
export class ModeSwitch {
  simulated = false;
  private view?: View;
  private asked?: Mode;

  constructor(onSwitch: (mode: Mode) => void) {
    byId('mode-cancel').onclick = () => this.ask(undefined);
    byId('mode-confirm').onclick = () => {
      if (this.asked) onSwitch(this.asked);
      this.ask(undefined);
    };
  }

  show(view?: View): void {
    this.view = view;
    const board = view?.board;
    const locked = !board || board.state === 'armed' || Boolean(view.busy);
    if (locked || this.asked === board.mode) this.asked = undefined;
    const modes = board?.modes ?? [];
    const choices = modes.map(({ name }) => {
      const pressed = name === board?.mode;
      return { value: name, label: LABELS[name] ?? name, pressed, disabled: locked && !pressed };
    });
    offer(byId('modes'), choices, ({ value }) => this.ask(value));

    const setting = modes.find(({ name }) => name === (this.asked ?? board?.mode))?.unitSetting;
    const warning = this.simulated
      ? `The simulated RoboClaw will be set to ${setting}.`
      : `This switches only the board. Set the RoboClaw to ${setting} before you arm, or it may run at full power.`;
    const usual = `RoboClaw ${setting}.${board?.state === 'armed' && modes.length > 1 ? ' Disarm to switch.' : ''}`;
    setText(byId('mode-note'), setting ? (this.asked ? warning : usual) : '');
    byId('mode-note').classList.toggle('hint', !this.asked);
    byId('mode-question').hidden = !this.asked;
  }

  private ask(mode?: Mode): void {
    this.asked = mode;
    this.show(this.view);
  }
}
