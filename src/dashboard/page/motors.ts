import type { Side, Telemetry } from '../messages.js';
import { byId, fill, fixed, make, setText, traceColour } from './dom.js';
import { holdButton, type Input } from './inputs.js';

interface Row {
  element: HTMLElement;
  reading: HTMLElement;
  back: Input<true>;
  forward: Input<true>;
}

/** A row for each motor: what it is doing, and buttons that turn it alone while held. */
export class Motors implements Input<number[]> {
  private rows: Row[] = [];

  constructor(private readonly onChange: () => void) {}

  list(sides: Side[]): void {
    fill(byId('motors'), sides, () => {
      this.rows = sides.map((side, index) => this.makeRow(side, index));
      return this.rows.map(({ element }) => element);
    });
  }

  show(telemetry?: Telemetry): void {
    this.rows.forEach(({ reading }, index) => {
      const motor = telemetry?.motors.at(index);
      const duty = motor && telemetry?.commanding === 'duty' ? `${fixed(motor.command * 100)} %` : '';
      const speed = motor?.speedCps === undefined ? '' : `${fixed(motor.speedCps)} cps`;
      setText(reading, [duty, speed].filter(Boolean).join(' · ') || '–');
    });
  }

  read(): number[] | undefined {
    if (!this.rows.some(({ back, forward }) => back.read() ?? forward.read())) return undefined;
    return this.rows.map(({ back, forward }) => Number(!!forward.read()) - Number(!!back.read()));
  }

  forget(): void {
    for (const input of this.rows.flatMap(({ back, forward }) => [back, forward])) input.forget();
  }

  private makeRow(side: Side, index: number): Row {
    const name = make('span', `swatch ${traceColour(index)}`, `M${index + 1}`);
    const reading = make('span', 'number');
    const element = make('div', 'motor', name, make('span', 'hint', side === 'none' ? '' : side), reading);
    const jog = (sign: string, way: string): Input<true> => {
      const button = make('button', 'jog', sign);
      button.title = button.ariaLabel = `Hold to turn M${index + 1} ${way}`;
      element.append(button);
      return holdButton(button, this.onChange);
    };
    return { element, reading, back: jog('−', 'backwards'), forward: jog('+', 'forwards') };
  }
}
