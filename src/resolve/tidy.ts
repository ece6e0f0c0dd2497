// `init` and `tidy`: deps.bzl from what the workspace uses.
import { join } from "node:path";
import { VendepsError } from "../base/error.js";
import { statIfPresent } from "../base/files.js";
import type { Host } from "../base/host.js";
import { mapSettled } from "../base/parallel.js";
import type { Context } from "../execute/context.js";
import { scanFirstParty } from "../inspect/first-party.js";
import { editDeps } from "../manifest/edit-deps.js";
import { readGoProject } from "../manifest/go-project.js";
import { initialFiles } from "../manifest/initial-settings.js";
import { DEPS_FILE, GO_KIND } from "../manifest/spec.js";
import type { Edits, Workspace } from "../manifest/workspace.js";
import { managedFolders } from "../plan/layout.js";
import { type Proposal, propose } from "./proposal.js";
import { resolve } from "./resolve.js";
import { openScope } from "./scope.js";

/** The files of a new workspace, with an empty deps.bzl. */
export function emptyWorkspaceFiles(host: Host, root: string): Edits {
  if (statIfPresent(join(root, DEPS_FILE))) {
    throw new VendepsError("workspace", `${root} already has a ${DEPS_FILE}`, {
      hint: "Run `vendeps tidy` to bring it up to date, or `vendeps sync` to vendor what it lists.",
    });
  }
  return new Map([...initialFiles(host, root), [DEPS_FILE, editDeps(undefined, [])]]);
}

/** The folders that `go mod vendor` has made, and that `init` may therefore replace. */
export function goVendorFolders(workspace: Workspace): string[] {
  const isGoVendor = readGoProject(workspace) !== undefined && workspace.read("vendor/modules.txt") !== undefined;
  return isGoVendor ? ["vendor"] : [];
}

/** Fills an empty deps.bzl from the workspace's Go project. Without one, it stays empty. */
export async function proposeInit(context: Context, workspace: Workspace): Promise<Proposal> {
  if (readGoProject(workspace) === undefined) return propose(workspace, []);
  const scope = openScope(context, workspace, GO_KIND);
  return propose(workspace, [await resolve(scope, scanFirstParty(workspace), { command: "init" })]);
}

/** Leaves alone the kinds that hand their work to another tool. */
export async function proposeTidy(context: Context, workspace: Workspace): Promise<Proposal> {
  const { settings } = workspace;
  const firstParty = scanFirstParty(workspace);
  const kinds = [...managedFolders(settings).keys()].filter((kind) => !settings.kinds.get(kind)?.commands.tidy);
  const tidy = (kind: string) => resolve(openScope(context, workspace, kind), firstParty, { command: "tidy" });
  return propose(workspace, await mapSettled(kinds, tidy));
}
