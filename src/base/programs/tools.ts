// The one place that finds and runs outside programs.
import { join } from "node:path";
import { cached } from "../cached.js";
import { VendepsError } from "../error.js";
import type { Host } from "../host.js";
import { withoutCredentials } from "../redact.js";
import { findProgram, splitCommand } from "./find-program.js";
import { type RunOptions, type RunResult, runProgram } from "./run-program.js";

export type ToolName = "go" | "git" | "patch";

export interface ToolOptions extends RunOptions {
  /** The exit codes that the caller handles itself. Default: only 0. */
  readonly exitCodes?: readonly number[];
}

interface Tool {
  readonly file: string;
  /** The arguments that the override variable puts first. */
  readonly args: readonly string[];
}

const LAST_LINES = 10;

/** Whether the tool is installed. An override that names no program is an error, not an absence. */
export function hasTool(host: Host, name: ToolName): boolean {
  return locate(host, name) !== undefined;
}

export async function runTool(
  host: Host,
  name: ToolName,
  args: readonly string[],
  options: ToolOptions,
): Promise<RunResult> {
  const tool = locate(host, name);
  if (!tool) {
    throw new VendepsError("tool", `${name} is needed here, but it is not on PATH`, {
      hint: `Install ${name}, or set ${overrideOf(name)} to the command that runs it.`,
    });
  }
  await reportVersionOnce(host, name, tool, options);
  return run(host, name, tool.file, [...tool.args, ...args], options);
}

/** Runs a user's argument list, such as a hook. A program given as a path is found from `options.cwd`. */
export async function runCommand(host: Host, command: readonly string[], options: ToolOptions): Promise<RunResult> {
  const [program = "", ...args] = command;
  const file = findProgram(host, program, options.cwd);
  if (file === undefined) {
    throw new VendepsError("tool", `cannot run ${JSON.stringify(program)}: no such program, or it is not executable`, {
      hint: 'No shell reads the command. Name a program on PATH or a path such as "./tool", then each argument apart.',
    });
  }
  return run(host, program, file, args, options);
}

async function run(host: Host, name: string, file: string, args: readonly string[], options: ToolOptions) {
  host.report({ type: "detail", message: withoutCredentials(`running ${[file, ...args].join(" ")}`) });
  const result = await runProgram(host, file, args, options);
  if (result.exitCode !== undefined && (options.exitCodes ?? [0]).includes(result.exitCode)) return result;
  const ending = result.signal ? `was ended by ${result.signal}` : `exited with code ${result.exitCode}`;
  const unseen = options.forward && host.showsOutput ? "" : result.tail;
  const lines = withoutCredentials(unseen).split(/\r?\n/).filter(Boolean).slice(-LAST_LINES);
  const message = `${name} ${ending}${lines.length > 0 ? ":" : ""}${lines.map((line) => `\n  ${line}`).join("")}`;
  throw new VendepsError("tool", message);
}

function overrideOf(name: ToolName): string {
  return `VENDEPS_${name.toUpperCase()}`;
}

function locate(host: Host, name: ToolName): Tool | undefined {
  const override = host.env[overrideOf(name)]?.trim();
  if (override) return locateOverride(host, overrideOf(name), override);
  const { GOROOT } = host.env;
  const inGoRoot = name === "go" && GOROOT ? findProgram(host, join(GOROOT, "bin", "go"), ".") : undefined;
  const file = inGoRoot ?? findProgram(host, name, ".");
  return file === undefined ? undefined : { file, args: [] };
}

function locateOverride(host: Host, variable: string, command: string): Tool {
  const unquotedPath = findProgram(host, command, ".");
  if (unquotedPath !== undefined) return { file: unquotedPath, args: [] };
  const hint = `Set ${variable} to a program and its arguments, with quotes around any that hold spaces.`;
  const [program, ...args] = splitCommand(command) ?? [];
  if (program === undefined) throw new VendepsError("tool", `${variable} has a quote that is not closed`, { hint });
  const file = findProgram(host, program, ".");
  if (file === undefined) throw new VendepsError("tool", `${variable} names ${program}, which is no program`, { hint });
  return { file, args };
}

const versionReports = new WeakMap<Host, Map<ToolName, Promise<void>>>();

function reportVersionOnce(host: Host, name: ToolName, tool: Tool, { cwd, env }: RunOptions): Promise<void> {
  const reports = cached(versionReports, host, () => new Map<ToolName, Promise<void>>());
  return cached(reports, name, () => reportVersion(host, name, tool, { cwd, env }));
}

async function reportVersion(host: Host, name: ToolName, tool: Tool, options: RunOptions): Promise<void> {
  const result = await runProgram(host, tool.file, [...tool.args, name === "go" ? "version" : "--version"], options);
  const version = (result.exitCode === 0 && result.stdout.split(/\r?\n/)[0]) || "unknown version";
  host.report({ type: "detail", message: `using ${tool.file} (${version})` });
}
