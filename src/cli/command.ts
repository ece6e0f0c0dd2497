import type { VendepsError } from "../base/error.js";
import type { Access } from "../execute/transaction/access.js";
import type { Session } from "./session.js";

export interface Flag {
  /** As in "--dry-run" or "--format <format>". */
  readonly syntax: string;
  readonly description: string;
  readonly choices?: readonly string[];
  /** Whether the shell completes its value with the modules of deps.bzl. */
  readonly offersModules?: boolean;
  /** Left out of `--help`. */
  readonly hidden?: boolean;
}

/** What the user typed after the command's name. Flags are asked for as typed: `has("--no-sync")`. */
export interface Input {
  readonly operands: readonly string[];
  has(flag: string): boolean;
  value(flag: string): string | undefined;
}

/** A command's result. The reporter prints `json` under `--json`, and else the other parts in their order here. */
export interface Outcome {
  readonly json: object;
  /** The answer to the user's question. */
  readonly lines?: readonly string[];
  /** The same answer, for a terminal that is too narrow for `lines`. */
  readonly narrowLines?: readonly string[];
  /** A file's worth of text, passed to a pipe byte for byte. */
  readonly document?: string;
  /** An account of what was done, which `--quiet` leaves out. */
  readonly summary?: readonly string[];
  /** Makes the exit code 1. */
  readonly found?: boolean;
}

export interface Command {
  readonly description: string;
  /** As in "<module>" or "[module[@version]...]". */
  readonly operands?: string;
  /** What the shell completes the operands with. */
  readonly offers?: "modules" | readonly string[];
  readonly flags?: readonly Flag[];
  /** Whole command lines, for `--help`. */
  readonly examples: readonly string[];
  run(session: Session, input: Input): Promise<Outcome>;
  /** What stdout gets when `run` fails. */
  failureLines?(session: Session, input: Input, error: VendepsError): readonly string[];
}

export type NamedCommand = readonly [name: string, command: Command];

export function accessFor(input: Input): Access {
  return input.has("--dry-run") ? "read" : "write";
}

/** Whether the flags let hooks and kinds' commands run. */
export function runsPrograms(input: Input): boolean {
  return !input.has("--dry-run") && !input.has("--no-hooks");
}

export const GLOBAL_FLAGS: readonly Flag[] = [
  { syntax: "-C <dir>", description: "the workspace's root (default: the nearest folder upward with a deps.bzl)" },
  { syntax: "--json", description: "print the result as JSON" },
  { syntax: "--offline", description: "use only caches and local folders" },
  { syntax: "--jobs <n>", description: "how many downloads and threads may run at once" },
  { syntax: "-q, --quiet", description: "print only answers, warnings and errors" },
  { syntax: "-v, --verbose", description: "also print requests, actions and outside tools" },
];

export const HELP: Flag = { syntax: "-h, --help", description: "print help" };
export const NO_SYNC: Flag = { syntax: "--no-sync", description: "edit the files, but leave vendor/ as it is" };
export const NO_HOOKS: Flag = { syntax: "--no-hooks", description: "run none of the programs that vendeps.toml names" };
export const DRY_RUN: Flag = { syntax: "--dry-run", description: "show what would be done, and change nothing" };
export const FORCE: Flag = { syntax: "--force", description: "replace files that vendeps did not write" };
