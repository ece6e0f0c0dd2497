import type { Problem, VendepsError } from "../base/error.js";
import type { HostEvent } from "../base/host.js";
import type { Outcome } from "./command.js";
import { withCommand } from "./command-line.js";
import { printable, printableLines } from "./printable.js";
import { hintLines, located, messageLines, problemListLines } from "./problem-lines.js";
import { CLEAR_LINE, StatusLine } from "./status-line.js";
import { wrap } from "./wrap.js";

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
  /** How the user ran vendeps, for the commands in hints. */
  readonly command?: string;
}

const COLORS: readonly (readonly [prefix: string, code: number])[] = [
  ["+", 32],
  ["-", 31],
  ["~", 33],
  ["error:", 31],
  ["warning:", 33],
  ["  hint:", 36],
];

/** The one place that prints. All text from files and servers passes through `printable` here. */
export class Reporter {
  private readonly warnings: Problem[] = [];
  private waitingHint: string | undefined;
  private readonly status: StatusLine;

  constructor(
    private readonly stdout: Stream,
    private readonly stderr: Stream,
    private readonly style: Style,
  ) {
    this.status = new StatusLine(stderr);
  }

  event(event: HostEvent): void {
    const { quiet, verbose } = this.style;
    switch (event.type) {
      case "warning":
        this.warnings.push(event.problem);
        this.warning(event.problem);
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
        if (!quiet) this.status.progress(event.task, event.done, event.total);
        break;
      case "request":
        if (!quiet) this.status.show(`fetching ${event.address.replace(/^\w+:\/\//, "")}`);
        break;
    }
  }

  outcome(outcome: Outcome): void {
    if (this.style.json) {
      this.json(outcome.json);
      return;
    }
    const { lines = [], narrowLines = lines, document = "" } = outcome;
    const columns = this.stdout.columns() ?? Infinity;
    this.print(this.stdout, lines.some(({ length }) => length > columns) ? narrowLines : lines);
    this.write(this.stdout, this.stdout.columns() === undefined ? document : printableLines(document));
    if (!this.style.quiet) this.print(this.stdout, outcome.summary ?? []);
  }

  failure(error: VendepsError): void {
    const { code, message, at, hint, steps, problems } = error;
    // The terminal has echoed "^C" on this line.
    if (code === "interrupted" && this.stderr.columns() !== undefined) this.write(this.stderr, CLEAR_LINE);
    const trail = steps.length > 1 ? `${steps.join(" > ")}: ` : "";
    this.print(this.stderr, [
      ...`error: ${trail}${located({ message, at })}`.split("\n"),
      ...problemListLines(problems).map((line) => `  ${line}`),
      ...hintLines(hint),
    ]);
    if (this.style.json) this.json({ error: { code, message, at, hint, steps, problems } });
  }

  bug(error: unknown): void {
    const trace = error instanceof Error ? (error.stack ?? error.message) : String(error);
    this.print(this.stderr, ["error: this is a bug in vendeps; please report it.", ...trace.split("\n")]);
    if (this.style.json) this.json({ error: { code: "bug", message: trace, steps: [], problems: [] } });
  }

  /** A run of warnings with one hint gets it once, so a hint waits for the next output. */
  private warning(problem: Problem): void {
    if (problem.hint === this.waitingHint) this.waitingHint = undefined;
    this.print(this.stderr, messageLines("warning", problem));
    this.waitingHint = problem.hint;
  }

  private flushHint(): void {
    const lines = hintLines(this.waitingHint);
    this.waitingHint = undefined;
    this.print(this.stderr, lines);
  }

  private asRun(text: string): string {
    return withCommand(text, this.style.command ?? "vendeps");
  }

  private json(value: object): void {
    const hintsAsRun = (key: string, field: unknown) =>
      key === "hint" && typeof field === "string" ? this.asRun(field) : field;
    const text = JSON.stringify({ ...value, warnings: this.warnings }, hintsAsRun, 2);
    this.write(this.stdout, `${printableLines(text)}\n`);
  }

  private print(stream: Stream, lines: readonly string[]): void {
    if (lines.length === 0) return;
    const columns = stream.columns();
    const color = this.style.color && columns !== undefined;
    const shown = lines.flatMap((line) => wrap(printable(this.asRun(line)), columns ?? Infinity));
    this.write(stream, shown.map((line) => `${color ? colored(line) : line}\n`).join(""));
  }

  private write(stream: Stream, text: string): void {
    this.flushHint();
    this.status.clear();
    if (text !== "") stream.write(text);
  }
}

function colored(line: string): string {
  const match = COLORS.find(([prefix]) => line.startsWith(`${prefix} `));
  return match ? `\x1b[${match[1]}m${match[0]}\x1b[0m${line.slice(match[0].length)}` : line;
}
