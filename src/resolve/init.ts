// `init`: a new workspace, filled from the Go project that is already there.

import { dirname, join } from "node:path";
import { VendepsError } from "../base/error.js";
import { statIfPresent } from "../base/files.js";
import { type Host, warn } from "../base/host.js";
import type { Context } from "../execute/context.js";
import { scanFirstParty } from "../inspect/first-party/first-party.js";
import { listOwnFolders, REPOSITORY_FILES } from "../inspect/first-party/own-folders.js";
import { editDeps } from "../manifest/deps/edit.js";
import { isMacroFile, MACRO_FILE_HINT } from "../manifest/deps/macro-file.js";
import { DEPS_FILE, GO_KIND } from "../manifest/deps/spec.js";
import { readOwnFile } from "../manifest/file-limits.js";
import { GO_WORK_FILE, readGoProject } from "../manifest/go-project.js";
import { initialFiles } from "../manifest/settings/initial.js";
import type { Edits, Workspace } from "../manifest/workspace.js";
import { resolveContext } from "./context.js";
import { withQueriesResolved } from "./gomod/written-queries.js";
import { type Proposal, propose } from "./proposal.js";
import { resolve } from "./resolve.js";

/** Labels start at Bazel's root, so that comes before the Go project's. The search ends with the git repository. */
export function newWorkspaceRoot(start: string): string {
  const has = (folder: string, name: string) => statIfPresent(join(folder, name));
  const folders = [start];
  for (let folder = start; !has(folder, ".git") && folder !== dirname(folder); folder = dirname(folder)) {
    folders.push(dirname(folder));
  }
  const nearest = (...names: string[]) => folders.find((folder) => names.some((name) => has(folder, name)?.isFile()));
  return nearest(DEPS_FILE, ...REPOSITORY_FILES) ?? nearest(GO_WORK_FILE) ?? nearest("go.mod") ?? start;
}

/** The files of a new workspace, with an empty deps.bzl. */
export function emptyWorkspaceFiles(host: Host, root: string): Edits {
  if (statIfPresent(join(root, DEPS_FILE))) {
    throw new VendepsError("workspace", `${root} already has a ${DEPS_FILE}`, {
      hint: isMacroFile(readOwnFile(root, DEPS_FILE))
        ? MACRO_FILE_HINT
        : "Run `vendeps tidy` to bring it up to date, or `vendeps sync` to vendor what it lists.",
    });
  }
  return new Map([...initialFiles(host, root), [DEPS_FILE, editDeps(undefined, [])]]);
}

/** Fills an empty deps.bzl from the workspace's Go project. Without one, it stays empty. */
export async function proposeInit(context: Context, written: Workspace): Promise<Proposal> {
  const workspace = await withQueriesResolved(context, written);
  if (readGoProject(workspace) === undefined) {
    warnOfInnerModules(context.host, workspace);
    return propose(workspace, []);
  }
  const go = resolveContext(context, workspace, GO_KIND);
  return propose(workspace, [await resolve(go, scanFirstParty(workspace), { startFresh: true, trustGoMod: true })]);
}

/** Left alone, such a module's imports would get their latest versions rather than its own. */
function warnOfInnerModules(host: Host, workspace: Workspace): void {
  const folders = listOwnFolders(workspace, undefined)
    .filter(({ files, isSeenByGo }) => isSeenByGo && files.includes("go.mod"))
    .map(({ path }) => `./${path}`);
  if (folders.length === 0) return;
  warn(host, {
    message: `the root has no go.mod or ${GO_WORK_FILE}, so the versions in ${folders[0]}/go.mod are not used`,
    hint: `To use them, run \`go work init ${folders.join(" ")}\` in the root, then \`vendeps tidy\`.`,
  });
}
