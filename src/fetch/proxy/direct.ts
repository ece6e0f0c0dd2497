// `direct`: the go command speaks to version control, and we check what it brings like any other download.
import { join } from "node:path";
import { remove } from "../../base/disk.js";
import { VendepsError } from "../../base/error.js";
import { readLimited, writeAtomically } from "../../base/files.js";
import type { Environment, Host } from "../../base/host.js";
import { parseJsonObject } from "../../base/json-object.js";
import { createLimiter } from "../../base/parallel.js";
import { hasTool, runTool } from "../../base/programs/tools.js";
import { excerpt } from "../net/remote-text.js";

/** Each method answers as a proxy would, and fails with "not-found" where a proxy would say 404. */
export interface Direct {
  list(path: string): Promise<Buffer>;
  info(path: string, query: string): Promise<Buffer>;
  goMod(path: string, version: string): Promise<Buffer>;
  /** The file that holds the zip. */
  zip(path: string, version: string): Promise<string>;
  /** Ends what still runs, and removes what go downloaded. */
  close(): Promise<void>;
}

const DEFAULT_PROCESSES = 4;
const ABSENCE =
  /unknown revision|invalid version|no matching versions|not found|unrecognized import path|invalid \S+ import path/i;
const OUTAGE =
  /dial tcp|no such host|could not resolve|timed? ?out|connection (refused|reset)|certificate|could not read|denied|authentication|PATH%?$/im;
const TOO_NEW = /requires go >= ([\w.]+)/;

/**
 * `folder` becomes the go command's module cache for this run. The user's own is only ever read, and a lasting one
 * would hand every workspace whatever a tag meant when it was first seen.
 */
export function createDirect(parent: Host, folder: string, jobs: number | undefined): Direct {
  const closing = new AbortController();
  const host = { ...parent, signal: AbortSignal.any([parent.signal, closing.signal]) };
  const inTurn = createLimiter(jobs ?? DEFAULT_PROCESSES);
  const runs: Promise<unknown>[] = [];
  const cwd = join(folder, "work");
  const isolated = { GO111MODULE: "on", GOFLAGS: "-modcacherw", GOMODCACHE: join(folder, "modules"), GOWORK: "off" };
  const installedOnly = { GOPROXY: "direct", GOSUMDB: "off", GOTOOLCHAIN: "local" };

  async function runGo(args: readonly string[], env: Environment) {
    // An empty module of our own keeps go from reading or writing one that lies above the cache.
    if (runs.length === 0) writeAtomically(join(cwd, "go.mod"), "module vendeps.invalid\n\ngo 1.16\n");
    const run = inTurn(() => runTool(host, "go", args, { cwd, env: { ...isolated, ...env }, exitCodes: [0, 1] }));
    runs.push(run);
    const { exitCode, stdout, stderr } = await run;
    const printed = parseJsonObject(stdout);
    const said = typeof printed?.Error === "string" ? printed.Error : stderr;
    const message = `go ${args.join(" ")} exited with code ${exitCode}: ${excerpt(said || "no answer")}`;
    return { answer: exitCode === 0 && !printed?.Error ? printed : undefined, said, message };
  }

  async function ask(path: string, query: string, args: readonly string[]): Promise<Record<string, unknown>> {
    const subject = `${path}@${query}`;
    if (!hasTool(host, "go")) {
      throw new VendepsError("tool", `fetching ${subject} from version control needs the go command`, {
        hint: "Install Go or set VENDEPS_GO; or name a proxy that has the module, in GOPROXY or in [sources].",
      });
    }
    const { answer, said, message } = await runGo([...args, subject], installedOnly);
    if (answer) return answer;
    const needed = TOO_NEW.exec(said)?.[1];
    if (needed !== undefined) {
      // An older go will not zip the module. The user's GOTOOLCHAIN, GOPROXY and GOSUMDB may get it a newer one.
      const again = await runGo([...args, subject], { GONOPROXY: path, GONOSUMDB: path });
      if (again.answer) return again.answer;
      throw new VendepsError(
        "tool",
        `${subject} needs Go ${needed} to be fetched from version control\n  ${again.message}`,
        {
          hint: `Install Go ${needed} or later, or name it in VENDEPS_GO; or set GOTOOLCHAIN=auto, with a GOPROXY that has it.`,
        },
      );
    }
    if (ABSENCE.test(said) && !OUTAGE.test(said)) throw new VendepsError("not-found", message);
    throw new VendepsError("tool", message, { hint: "Check that git can reach the repository without a prompt." });
  }

  async function fileFrom(field: string, path: string, version: string, args: readonly string[]): Promise<string> {
    const answer = await ask(path, version, args);
    if (answer.Version !== version) {
      throw new VendepsError("not-found", `go takes ${version} to mean ${excerpt(String(answer.Version))}`);
    }
    const file = answer[field];
    if (typeof file === "string") return file;
    throw new VendepsError("tool", `go named no ${field} file for ${path}@${version}`, { hint: "Use a newer Go." });
  }

  return {
    async list(path) {
      const { Versions } = await ask(path, "latest", ["list", "-m", "-json", "-versions", "-retracted"]);
      return Buffer.from(Array.isArray(Versions) ? Versions.join("\n") : "");
    },
    info: async (path, query) => Buffer.from(JSON.stringify(await ask(path, query, ["list", "-m", "-json"]))),
    goMod: async (path, version) => readLimited(await fileFrom("GoMod", path, version, ["list", "-m", "-json"])),
    zip: (path, version) => fileFrom("Zip", path, version, ["mod", "download", "-json"]),
    async close() {
      closing.abort();
      await Promise.allSettled(runs);
      remove(folder);
    },
  };
}
