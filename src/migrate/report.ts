import type { Location, Problem } from "../base/error.js";
import type { Supply } from "../resolve/labels/supplied.js";

/** What became of each thing that the workspace had told Gazelle. */
export interface MigrationReport {
  readonly carried: readonly Problem[];
  readonly needless: readonly Problem[];
  /** The hint of each holds the line to write. */
  readonly left: readonly Problem[];
}

export interface Note extends Problem {
  readonly outcome: keyof MigrationReport;
}

/** The notes about one place. */
export class Notes {
  readonly all: Note[] = [];

  constructor(
    readonly at: Location,
    /** What each message is about. */
    private readonly subject: string,
  ) {}

  carried(message: string): void {
    this.add("carried", message, undefined);
  }

  needless(what: string, why: string): void {
    this.add("needless", `${what} (${why})`, undefined);
  }

  left(message: string, hint: string): void {
    this.add("left", message, hint);
  }

  has(outcome: Note["outcome"]): boolean {
    return this.all.some((note) => note.outcome === outcome);
  }

  private add(outcome: Note["outcome"], message: string, hint: string | undefined): void {
    this.all.push({ outcome, message: `${this.subject}: ${message}`, at: this.at, hint });
  }
}

export function reportOf(notes: readonly Note[]): MigrationReport {
  const of = (wanted: Note["outcome"]) =>
    notes.flatMap(({ outcome, ...problem }) => (outcome === wanted ? problem : []));
  return { carried: of("carried"), needless: of("needless"), left: of("left") };
}

export function supplyNote({ key, label, at }: Supply): Note {
  return {
    outcome: "carried",
    message: `${key}: comes from another Bazel repository, as ${label} under [resolve]`,
    at,
  };
}
