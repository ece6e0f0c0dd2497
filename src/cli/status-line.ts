// The line at the foot of a terminal that says what a slow command is doing, and for how long it has run.
import { printable } from "./printable.js";
import type { Stream } from "./reporter.js";

export const CLEAR_LINE = "\r\x1b[K";
const INTERVAL_MS = 100;
const WIDEST_BAR = 20;
/** Room for an echoed "^C". On a second row it would leave the first one behind. */
const MARGIN = 3;

export class StatusLine {
  private readonly start = Date.now();
  // Starting at "now" keeps the line out of short runs.
  private drawnAt = this.start;
  private shown = "";
  private task = "";
  private count: { done: number; total: number } | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly stream: Stream) {}

  /** Names what is under way. A bar that is showing stays. */
  show(task: string): void {
    if (this.stream.columns() === undefined) return;
    this.task = task;
    // The timer draws while a server is silent. It cannot while the thread is busy, so each event may draw too.
    this.timer ??= setInterval(() => this.draw(), INTERVAL_MS).unref();
    if (Date.now() - this.drawnAt >= INTERVAL_MS) this.draw();
  }

  progress(task: string, done: number, total: number): void {
    this.count = done < total ? { done, total } : undefined;
    if (this.count) this.show(task);
    else this.clear();
  }

  /** Wipes the line, until there is something new to show. */
  clear(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    if (this.shown !== "") this.stream.write(CLEAR_LINE);
    this.shown = "";
  }

  private draw(): void {
    const columns = this.stream.columns() ?? 0;
    this.drawnAt = Date.now();
    const seconds = Math.floor((this.drawnAt - this.start) / 1000);
    const line = `${seconds}s ${this.bar(columns)}${printable(this.task)}`.slice(0, columns - MARGIN);
    if (line !== this.shown) this.stream.write(CLEAR_LINE + line);
    this.shown = line;
  }

  private bar(columns: number): string {
    if (!this.count) return "";
    const { done, total } = this.count;
    const width = Math.min(WIDEST_BAR, Math.floor(columns / 5));
    return `[${"=".repeat(Math.round((width * done) / total)).padEnd(width)}] ${done}/${total} `;
  }
}
