import { type Problem, VendepsError } from "./error.js";

/** What happens while a command runs. Results are return values, not events. */
export type HostEvent =
  | { readonly type: "warning"; readonly problem: Problem }
  /** Worth a line unless `--quiet`. */
  | { readonly type: "notice"; readonly message: string }
  /** Worth a line under `--verbose`. */
  | { readonly type: "detail"; readonly message: string }
  | { readonly type: "progress"; readonly task: string; readonly done: number; readonly total: number }
  /** A download starts. The address holds no credentials. */
  | { readonly type: "request"; readonly address: string }
  /** Forwarded from an outside tool. */
  | { readonly type: "output"; readonly text: string };

export type Environment = Readonly<Record<string, string | undefined>>;

/** The machine and the user, passed in so that only the entry points touch `process`. */
export interface Host {
  /** Whether the user sees the output of hooks as it comes, so that an error need not repeat it. */
  readonly showsOutput?: boolean;
  readonly env: Environment;
  /** As Node names it: "linux", "darwin", "win32". */
  readonly platform: string;
  readonly home: string;
  readonly pid: number;
  /** Aborts when the user interrupts. */
  readonly signal: AbortSignal;
  now(): Date;
  isRunning(pid: number): boolean;
  report(event: HostEvent): void;
}

export function warn(host: Host, problem: Problem): void {
  host.report({ type: "warning", problem });
}

export function stopIfInterrupted(host: Host): void {
  if (host.signal.aborted) throw new VendepsError("interrupted", "interrupted; nothing was changed");
}
