import type { BoardProfile, PinName } from '../../../board/types.js';
import { DEADBAND_VOLTS, networkResponse, STOP_VOLTS } from '../analog.js';
import type { PinClaim } from '../pins.js';
import { quote } from '../problems.js';
import type { RobotConfig } from '../types.js';

function restsAtStop(pin: PinName, config: RobotConfig, board: BoardProfile): boolean {
  const { network } = config.outputs.analog!;
  const offStop = (volts: number): boolean => Math.abs(volts - STOP_VOLTS) > DEADBAND_VOLTS;
  // A network that is wrong whatever the pin has its own message.
  const wrongAnyway = board.userPins.every((other) => offStop(networkResponse(network, board.restPull(other)).volts));
  return wrongAnyway || !offStop(networkResponse(network, board.restPull(pin)).volts);
}

/** The transmit pin that decides which UART a receive pin must reach. */
function txFor({ path }: PinClaim, { host, outputs }: RobotConfig): PinName | undefined {
  return path[0] === 'host' ? host.uart?.tx : outputs[path[1] as 'serial' | 'packet']?.tx;
}

/** Why a pin cannot do a job on this board, whatever the other pins do. */
export function unfitReason(claim: PinClaim, config: RobotConfig, board: BoardProfile): string | undefined {
  const { pin, job, path } = claim;
  if (!board.pins.includes(pin)) return `The ${board.title} has no pin ${quote(pin)}.`;
  if (board.reserved[pin]) return `${pin} ${board.reserved[pin]}.`;
  if (board.consolePins.includes(pin) && path[0] !== 'host') {
    return `${pin} is one of the console's pins, which Espruino takes at boot and whenever USB is absent.`;
  }
  if (board.inputOnlyPins.includes(pin) && job !== 'rx') {
    return job.endsWith('switch') ? `${pin} has no pull-up, so an open switch would float.` : `${pin} is input-only.`;
  }
  if (path[1] === 'heartbeat' && board.bootGlitchPins.includes(pin)) {
    return `${pin} may pulse while the chip boots, which would let the motors run again after a hang.`;
  }
  if (job === 'pulse' && board.rcByPwm && !board.pwmPins.includes(pin)) return `${pin} has no PWM timer.`;
  if (job === 'analog') {
    if (![...board.pwmPins, ...board.dacPins].includes(pin)) return `${pin} has no PWM timer.`;
    const { s1, source } = config.outputs.analog!;
    const s1Fits = [...board.pwmPins, ...board.dacPins].includes(s1);
    if (path[2] === 's2' && s1Fits && board.dacPins.includes(pin) !== (source === 'dac')) {
      return `Of ${s1} and ${pin}, one is a DAC and one is PWM. Both must be of one kind.`;
    }
    if (!restsAtStop(pin, config, board)) {
      const { volts } = networkResponse(config.outputs.analog!.network, board.restPull(pin));
      return `While the board starts, ${pin} leaves the network at ${volts.toFixed(3)} V, outside the unit's deadband.`;
    }
  }
  if (job === 'tx' && !board.uarts.some(({ tx }) => tx.includes(pin))) return `${pin} is no UART's transmit pin.`;
  if (job === 'rx') {
    const tx = txFor(claim, config);
    const uarts = board.uarts.filter((uart) => tx && uart.tx.includes(tx));
    if (!board.uarts.some(({ rx }) => rx.includes(pin))) return `${pin} is no UART's receive pin.`;
    if (uarts.length && !uarts.some(({ rx }) => rx.includes(pin))) {
      return `${pin} is not a receive pin of ${uarts[0].device}, the UART that transmits on ${tx}.`;
    }
  }
  return undefined;
}
