import { realpathSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { VendepsError } from "../base/error.js";
import { MIB, readStart, statIfPresent, unlessAbsent } from "../base/files.js";
import type { Host } from "../base/host.js";
import type { Context, RunOptions } from "../execute/context.js";
import { type Access, withAccess } from "../execute/transaction/access.js";
import { journalPath } from "../execute/transaction/journal.js";
import { isMacroFile } from "../manifest/deps/macro-file.js";
import { DEPS_FILE, NO_WORKSPACE_HINT } from "../manifest/deps/spec.js";
import type { Edits, Workspace } from "../manifest/workspace.js";
import { statePath } from "../plan/state/state-path.js";
import type { NamedCommand } from "./command.js";

interface Opening {
  /** `init` gives the root itself, and in `seed` the files that do not exist yet. */
  readonly root?: string;
  readonly seed?: () => Edits | Promise<Edits>;
  /** Runs the user's programs whose edits the command must see. If it ran any, the workspace is opened anew. */
  readonly prelude?: (workspace: Workspace) => Promise<boolean>;
}

/** One run of the program: where it was started, and with which global flags. */
export class Session {
  constructor(
    readonly host: Host,
    readonly options: RunOptions & { readonly workerScript: string },
    private readonly workingFolder: string,
    /** The value of `-C`. */
    private readonly chosenFolder: string | undefined,
    /** Gives every command of the program, by name. */
    readonly loadCommands: () => Promise<NamedCommand[]>,
  ) {}

  /** The folder that the user named, else the working folder. `init` makes its workspace here. */
  startFolder(): string {
    const named = this.namedFolder();
    if (named === undefined) return this.workingFolder;
    const folder = resolve(this.workingFolder, named);
    if (!unlessAbsent(() => statSync(folder))?.isDirectory()) {
      throw new VendepsError("workspace", `${named} is not a folder`, { hint: "Name the workspace's root with -C." });
    }
    return realpathSync(folder);
  }

  /** The workspace's root, if there is a workspace. */
  findRoot(): string | undefined {
    // A run that was killed while it replaced deps.bzl has left its journal instead.
    return this.nearest(journalPath);
  }

  root(): string {
    return this.findRoot() ?? this.noWorkspace();
  }

  /** As `root`, but a history is enough: undoing `init` takes deps.bzl away, and `redo` must still find its way. */
  historyRoot(): string {
    return this.nearest(statePath) ?? this.noWorkspace();
  }

  /** Runs `work` on the workspace, once other runs are done with it and any crash is recovered from. */
  async open<T>(
    access: Access,
    work: (context: Context, workspace: Workspace) => Promise<T>,
    opening: Opening = {},
  ): Promise<T> {
    const { root = this.root(), seed, prelude } = opening;
    const { loadWorkspace } = await import("../manifest/load-workspace.js");
    const { withContext } = await import("../execute/context.js");
    const done = await withAccess(this.host, root, access, async () => {
      const workspace = loadWorkspace(root, await seed?.());
      if (await prelude?.(workspace)) return undefined;
      return { result: await withContext(this.host, this.options, workspace, (context) => work(context, workspace)) };
    });
    return done ? done.result : this.open(access, work, { root, seed });
  }

  private nearest(otherMark: (folder: string) => string): string | undefined {
    let withMacroFile: string | undefined;
    for (let folder = this.startFolder(); ; folder = dirname(folder)) {
      const deps = join(folder, DEPS_FILE);
      if (statIfPresent(otherMark(folder))) return folder;
      if (statIfPresent(deps) && !isMacroFile(readStart(deps, MIB))) return folder;
      if (statIfPresent(deps)) withMacroFile = folder;
      if (this.namedFolder() !== undefined || folder === dirname(folder)) return withMacroFile;
    }
  }

  private noWorkspace(): never {
    const above = this.namedFolder() === undefined ? " or any folder above it" : "";
    throw new VendepsError("workspace", `no ${DEPS_FILE} in ${this.startFolder()}${above}`, {
      hint: NO_WORKSPACE_HINT,
    });
  }

  private namedFolder(): string | undefined {
    return this.chosenFolder ?? (this.host.env.BUILD_WORKSPACE_DIRECTORY || undefined);
  }
}
