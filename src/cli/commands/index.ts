import type { Command, NamedCommand } from "../command.js";

type Loaders = Readonly<Record<string, () => Promise<{ command: Command }>>>;

/** By task, in the order of `--help`. Each command is loaded only when it may run, to keep start-up short. */
export const COMMAND_GROUPS: Readonly<Record<string, Loaders>> = {
  "Every day": {
    sync: () => import("./sync.js"),
    check: () => import("./check.js"),
    tidy: () => import("./tidy.js"),
    add: () => import("./add.js"),
    update: () => import("./update.js"),
    remove: () => import("./remove.js"),
  },
  "Setting up": {
    init: () => import("./init.js"),
    migrate: () => import("./migrate.js"),
    completion: () => import("./completion.js"),
    config: () => import("./config.js"),
    cache: () => import("./cache.js"),
  },
  "Changing and undoing": {
    patch: () => import("./patch.js"),
    undo: () => import("./undo.js"),
    redo: () => import("./redo.js"),
  },
  Explaining: {
    status: () => import("./status.js"),
    diff: () => import("./diff.js"),
    why: () => import("./why.js"),
    graph: () => import("./graph.js"),
  },
  Auditing: {
    verify: () => import("./verify.js"),
    licenses: () => import("./licenses.js"),
    audit: () => import("./audit.js"),
  },
};

export const COMMANDS: Loaders = Object.fromEntries(Object.values(COMMAND_GROUPS).flatMap(Object.entries));

export function loadCommands(names = Object.keys(COMMANDS)): Promise<NamedCommand[]> {
  const wanted = Object.entries(COMMANDS).filter(([name]) => names.includes(name));
  return Promise.all(wanted.map(async ([name, load]): Promise<NamedCommand> => [name, (await load()).command]));
}
