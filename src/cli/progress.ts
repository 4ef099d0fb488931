import type { Progress } from '../report/report.js';
import { escapeTerminal } from '../report/render/escape.js';
import { clearStatus, isTerminal, showStatus } from './terminal.js';

/** Milliseconds between updates. A run that is over sooner shows no line at all. */
const PERIOD = 250;

/** The line that shows what a long run is doing. It appears on a terminal only. */
export class ProgressLine {
  private readonly started = performance.now();
  private readonly timer?: NodeJS.Timeout;
  private doing = 'reading';
  /** Such as `3/20 `, when there are many models. */
  prefix = '';

  constructor() {
    if (isTerminal(process.stderr)) this.timer = setInterval(() => this.draw(), PERIOD).unref();
  }

  show(doing: string | Progress, model?: string): void {
    this.doing = (typeof doing === 'string' ? doing : describe(doing)) + (model === undefined ? '' : `  ${model}`);
  }

  close(): void {
    clearInterval(this.timer);
    clearStatus();
  }

  private draw(): void {
    const seconds = (performance.now() - this.started) / 1000;
    showStatus(escapeTerminal(`${this.prefix}${seconds.toFixed(1)} s  ${this.doing}`));
  }
}

/** The figures come first, since a narrow terminal cuts the end off. */
function describe({ method, depth, nodes, memory }: Progress): string {
  const amount = nodes < 1e4 ? nodes : nodes < 1e6 ? `${Math.round(nodes / 1e3)}k` : `${(nodes / 1e6).toFixed(1)}M`;
  return `depth ${depth}  ${amount} nodes  ${Math.round(memory)} MiB  ${method}`;
}
