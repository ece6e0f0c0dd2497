import { isolatedEnv } from "./cli.js";
import { scratchFolder } from "./folders.js";

/** A `Host` for calling the source directly. What it is told lands in `events`. */
export function testHost(env = {}, overrides = {}) {
  const home = scratchFolder();
  const events = [];
  return {
    env: { ...isolatedEnv(home), ...env },
    platform: process.platform,
    home,
    pid: process.pid,
    signal: new AbortController().signal,
    now: () => new Date(),
    isRunning: (pid) => pid === process.pid,
    report: (event) => events.push(event),
    events,
    ...overrides,
  };
}
