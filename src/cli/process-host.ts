import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { systemErrorCode } from "../base/error.js";
import type { Host } from "../base/host.js";

/** The machine that this process runs on. */
export function processHost(parts: Pick<Host, "signal" | "report"> & Partial<Pick<Host, "env">>): Host {
  return {
    env: parts.env ?? process.env,
    signal: parts.signal,
    report: parts.report,
    platform: process.platform,
    home: homedir(),
    pid: process.pid,
    now: () => new Date(),
    isRunning,
  };
}

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // A killed process still answers until its parent reaps it, which in a container may be never.
    return process.platform !== "linux" || !/\) Z [^)]*$/.test(readFileSync(`/proc/${pid}/stat`, "latin1"));
  } catch (error) {
    return systemErrorCode(error) !== "ESRCH";
  }
}
