import type { Sample } from '../messages.js';
import { Chart } from './chart.js';
import { byId, fill, make, offer, painter } from './dom.js';
import { planCharts, toCsv } from './traces.js';

/** The charts, and the buttons that scale, pause and save them. */
export class Plots {
  private samples: Sample[] = [];
  private paused?: Sample[];
  private charts: Chart[] = [];
  private keptS = 0;
  private spanS = 30;
  private readonly repaint = painter(byId('charts'), () => this.draw());

  constructor() {
    byId('pause').onclick = () => {
      this.paused = this.paused ? undefined : [...this.samples];
      byId('pause').setAttribute('aria-pressed', String(Boolean(this.paused)));
      this.repaint();
    };
    byId('save').onclick = () => this.save();
  }

  get latest(): Sample | undefined {
    return this.samples.at(-1);
  }

  reset(keptS: number): void {
    this.keptS = keptS;
    this.samples = [];
    this.setSpan(this.spanS);
  }

  add(sample: Sample): void {
    this.samples.push(sample);
    while (this.samples[0].atS < sample.atS - this.keptS) this.samples.shift();
    if (!this.paused) this.repaint();
  }

  private get motorCount(): number {
    return this.latest?.motors.length ?? 2;
  }

  private setSpan(spanS: number): void {
    this.spanS = spanS;
    const choices = [10, 30, this.keptS].map((value) => ({ value, label: `${value} s`, pressed: value === spanS }));
    offer(byId('spans'), choices, ({ value }) => this.setSpan(value));
    this.repaint();
  }

  private draw(): void {
    fill(byId('charts'), this.motorCount, (count) => {
      this.charts = planCharts(count).map((plan) => new Chart(plan));
      return this.charts.map(({ element }) => element);
    });
    for (const chart of this.charts) chart.draw(this.paused ?? this.samples, this.spanS);
  }

  private save(): void {
    const text = toCsv(this.paused ?? this.samples, planCharts(this.motorCount));
    const link = make('a', '');
    link.href = URL.createObjectURL(new Blob([text], { type: 'text/csv' }));
    link.download = `readings-${new Date().toISOString().slice(0, 19).replaceAll(':', '-')}.csv`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }
}
