import type { Command } from "../command.js";

/** In the order of `--help`. Each is loaded only when it may run, to keep start-up short. */
export const COMMANDS: Readonly<Record<string, () => Promise<{ command: Command }>>> = {
  init: () => import("./init.js"),
  sync: () => import("./sync.js"),
  check: () => import("./check.js"),
  add: () => import("./add.js"),
  remove: () => import("./remove.js"),
  tidy: () => import("./tidy.js"),
  update: () => import("./update.js"),
  patch: () => import("./patch.js"),
  status: () => import("./status.js"),
  why: () => import("./why.js"),
  graph: () => import("./graph.js"),
  verify: () => import("./verify.js"),
  licenses: () => import("./licenses.js"),
  audit: () => import("./audit.js"),
  undo: () => import("./undo.js"),
  redo: () => import("./redo.js"),
  config: () => import("./config.js"),
  cache: () => import("./cache.js"),
};
