// The files with which `init` and `migrate` open a workspace that may have none of vendeps's yet.
import { VendepsError } from "../base/error.js";
import type { Host } from "../base/host.js";
import { readBazelModule, WORKSPACE_FILES } from "../manifest/bazel-module/read.js";
import { editDeps } from "../manifest/deps/edit.js";
import { isMacroFile, MACRO_FILE_HINT } from "../manifest/deps/macro-file.js";
import { DEPS_FILE } from "../manifest/deps/spec.js";
import { workspaceReader } from "../manifest/load-workspace.js";
import { SettingsEditor } from "../manifest/settings/edit.js";
import { initialFiles } from "../manifest/settings/initial.js";
import { SETTINGS_FILE } from "../manifest/settings/settings.js";
import type { Edits, Workspace } from "../manifest/workspace.js";
import { readTags } from "./declarations.js";
import { carryConfig, carryFromFile } from "./project-settings.js";

/** Where a deps.bzl of Gazelle's macros goes. */
export const MACRO_FILE = "go_repositories.bzl";

/** For `init`, which takes over no deps.bzl. */
export function newWorkspaceFiles(host: Host, root: string): Edits {
  const present = workspaceReader(root)(DEPS_FILE);
  if (present === undefined) return migrationFiles(host, root);
  throw new VendepsError("workspace", `${root} already has a ${DEPS_FILE}`, {
    hint: isMacroFile(present)
      ? MACRO_FILE_HINT
      : "Run `vendeps tidy` to bring it up to date, or `vendeps sync` to vendor what it lists.",
  });
}

export function migrationFiles(host: Host, root: string): Edits {
  const onDisk = workspaceReader(root);
  const deps = onDisk(DEPS_FILE);
  const isNew = deps === undefined || isMacroFile(deps);
  const edits = new Map(isNew ? [...initialFiles(host, root), [DEPS_FILE, editDeps(undefined, [])]] : []);
  for (const [file, content] of deps && isNew ? movedMacroFile(onDisk, deps) : []) edits.set(file, content);
  const read = workspaceReader(root, edits);
  const settings = new SettingsEditor(read(SETTINGS_FILE));
  for (const tag of readTags(readBazelModule(read)).filter(({ computed }) => computed.length === 0)) {
    if (tag.kind === "from_file") carryFromFile(read, settings, tag);
    if (tag.kind === "config") carryConfig(host, settings, tag);
  }
  return new Map([...edits, ...settings.edits()]);
}

/** Gives the macros another name, if a WORKSPACE file loads them. */
function movedMacroFile(read: Workspace["read"], content: Buffer): Edits {
  const loads = WORKSPACE_FILES.flatMap((file) => {
    const text = read(file)?.toString("latin1") ?? "";
    const edited = text.replace(/(?<=["'](?:@?\/\/)?:|gazelle:repository_macro +\+?)deps\.bzl(?=["'%])/g, MACRO_FILE);
    return edited === text ? [] : [[file, Buffer.from(edited, "latin1")] as const];
  });
  if (loads.length > 0 && read(MACRO_FILE) === undefined) return new Map([[MACRO_FILE, content], ...loads]);
  throw new VendepsError("workspace", `vendeps needs the name ${DEPS_FILE}`, {
    at: { file: DEPS_FILE },
    hint: MACRO_FILE_HINT,
  });
}
