import { accessSync, constants, statSync } from "node:fs";
import { extname, isAbsolute, join, resolve } from "node:path";
import { systemErrorCode } from "../error.js";
import type { Host } from "../host.js";

/**
 * The file that `program` names: a path from `cwd`, or a name on PATH. Relative entries of PATH are skipped, so that
 * a file in the workspace cannot stand in for a tool.
 */
export function findProgram(host: Host, program: string, cwd: string): string | undefined {
  const windows = host.platform === "win32";
  const isPath = program.includes("/") || (windows && program.includes("\\"));
  const folders = (variable(host, "PATH") ?? "").split(windows ? ";" : ":").map((entry) => entry.replaceAll('"', ""));
  const stems = isPath ? [resolve(cwd, program)] : folders.filter(isAbsolute).map((folder) => join(folder, program));
  const endings = windows ? windowsEndings(host, program) : [""];
  return stems.flatMap((stem) => endings.map((ending) => stem + ending)).find(isExecutable);
}

/** Splits a command at blanks. Quotes group words; a backslash is an ordinary character, as in Windows paths. */
export function splitCommand(command: string): string[] | undefined {
  const word = /(?:"[^"]*"|'[^']*'|[^\s"'])+/g;
  if (command.replace(word, "").trim() !== "") return undefined;
  return (command.match(word) ?? []).map((text) => text.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

function windowsEndings(host: Host, program: string): string[] {
  const endings = (variable(host, "PATHEXT") || ".com;.exe;.bat;.cmd").toLowerCase().split(";").filter(Boolean);
  return endings.includes(extname(program).toLowerCase()) ? [""] : endings;
}

/** Windows ignores case in the names of variables, and spells PATH as "Path". */
function variable({ env, platform }: Host, name: string): string | undefined {
  if (platform !== "win32") return env[name];
  return Object.entries(env).find(([key]) => key.toUpperCase() === name)?.[1];
}

function isExecutable(file: string): boolean {
  try {
    if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return false;
    accessSync(file, constants.X_OK);
    return true;
  } catch (error) {
    if (systemErrorCode(error) === undefined) throw error;
    return false;
  }
}
