import { formatLocation, type Problem, type VendepsError } from "../base/error.js";
import type { HostEvent } from "../base/host.js";
import type { Outcome } from "./command.js";
import { printable, printableLines } from "./printable.js";

export interface Stream {
  write(text: string): void;
  /** The width of a terminal. Undefined for a pipe or a file. */
  columns(): number | undefined;
}

export interface Style {
  readonly json: boolean;
  readonly quiet: boolean;
  readonly verbose: boolean;
  readonly color: boolean;
}

const COLORS: readonly (readonly [prefix: string, code: number])[] = [
  ["+", 32],
  ["-", 31],
  ["~", 33],
  ["error:", 31],
  ["warning:", 33],
];
const CLEAR_LINE = "\r\x1b[K";
const PROGRESS_INTERVAL_MS = 80;
const BAR_WIDTH = 20;

/** The one place that prints. All text from files and servers passes through `printable` here. */
export class Reporter {
  private readonly warnings: Problem[] = [];
  private progressShown = false;
  // Starting at "now" keeps the bar out of short runs.
  private progressTime = Date.now();

  constructor(
    private readonly stdout: Stream,
    private readonly stderr: Stream,
    private readonly style: Style,
  ) {}

  event(event: HostEvent): void {
    const { quiet, verbose } = this.style;
    switch (event.type) {
      case "warning":
        this.warnings.push(event.problem);
        this.print(this.stderr, problemLines("warning", event.problem));
        break;
      case "notice":
        if (!quiet) this.print(this.stderr, [event.message]);
        break;
      case "detail":
        if (verbose) this.print(this.stderr, [event.message]);
        break;
      case "output":
        if (!quiet) this.write(this.stderr, printableLines(event.text));
        break;
      case "progress":
        if (!quiet) this.progress(event.task, event.done, event.total);
        break;
    }
  }

  outcome(outcome: Outcome): void {
    if (this.style.json) {
      this.json(outcome.json);
      return;
    }
    this.print(this.stdout, outcome.lines ?? []);
    const { document = "" } = outcome;
    this.write(this.stdout, this.stdout.columns() === undefined ? document : printableLines(document));
    if (!this.style.quiet) this.print(this.stdout, outcome.summary ?? []);
  }

  failure(error: VendepsError): void {
    const { code, message, at, hint, steps, problems } = error;
    const trail = steps.length > 1 ? `${steps.join(" > ")}: ` : "";
    this.print(this.stderr, [
      ...`error: ${trail}${located({ message, at })}`.split("\n"),
      ...problems.flatMap((problem) => [located(problem), ...hintLines(problem.hint)].map((line) => `  ${line}`)),
      ...hintLines(hint),
    ]);
    if (this.style.json) this.json({ error: { code, message, at, hint, steps, problems } });
  }

  bug(error: unknown): void {
    const trace = error instanceof Error ? (error.stack ?? error.message) : String(error);
    this.print(this.stderr, ["error: this is a bug in vendeps; please report it.", ...trace.split("\n")]);
    if (this.style.json) this.json({ error: { code: "bug", message: trace, steps: [], problems: [] } });
  }

  private json(value: object): void {
    const text = JSON.stringify({ ...value, warnings: this.warnings }, undefined, 2);
    this.write(this.stdout, `${printableLines(text)}\n`);
  }

  private progress(task: string, done: number, total: number | undefined): void {
    const columns = this.stderr.columns();
    if (columns === undefined || Date.now() - this.progressTime < PROGRESS_INTERVAL_MS) return;
    this.progressTime = Date.now();
    const bar = total ? `[${"=".repeat(Math.round((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH)}] ` : "";
    const line = `${bar}${done}${total ? `/${total}` : ""} ${printable(task)}`;
    this.stderr.write(CLEAR_LINE + line.slice(0, columns - 1));
    this.progressShown = true;
  }

  private print(stream: Stream, lines: readonly string[]): void {
    if (lines.length === 0) return;
    const color = this.style.color && stream.columns() !== undefined;
    this.write(stream, lines.map((line) => `${color ? colored(printable(line)) : printable(line)}\n`).join(""));
  }

  private write(stream: Stream, text: string): void {
    if (this.progressShown) this.stderr.write(CLEAR_LINE);
    this.progressShown = false;
    if (text !== "") stream.write(text);
  }
}

/** A problem as "warning: file:1:2: message", with its hint below. */
export function problemLines(
  severity: "error" | "warning",
  problem: Problem,
  details: readonly string[] = [],
): string[] {
  const [first, ...rest] = located(problem).split("\n");
  return [`${severity}: ${first}`, ...[...rest, ...details].map((line) => `    ${line}`), ...hintLines(problem.hint)];
}

function located({ message, at }: Problem): string {
  return at ? `${formatLocation(at)}: ${message}` : message;
}

function hintLines(hint: string | undefined): string[] {
  return hint?.split("\n").map((line, index) => (index === 0 ? `  hint: ${line}` : `        ${line}`)) ?? [];
}

function colored(line: string): string {
  const match = COLORS.find(([prefix]) => line.startsWith(`${prefix} `));
  return match ? `\x1b[${match[1]}m${match[0]}\x1b[0m${line.slice(match[0].length)}` : line;
}
