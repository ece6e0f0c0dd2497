// Names what people wrote in deps.bzl and a command takes out. These are warnings, so that `--quiet` shows them too.
import { type Host, warn } from "../base/host.js";
import { compareVersions } from "../go/version.js";
import { findDisputes, winsVersion } from "../inspect/drift/last-edit.js";
import { commentsByEntry } from "../manifest/deps/comments.js";
import { DEPS_FILE, formatReplacement, type ModuleSpec } from "../manifest/deps/spec.js";
import type { Workspace } from "../manifest/workspace.js";
import { moduleKey } from "../plan/actions.js";
import { findManifest } from "../plan/state/find-manifest.js";
import type { Resolution, ResolveRequest } from "./resolution.js";

const UNDO_HINT = "`vendeps undo` takes that back. A `# keep` comment keeps an entry that nothing uses.";

export function warnOfDroppedEntries({ context: { kind, listed, workspace, host }, entries }: Resolution): void {
  const staying = new Set(entries.map(({ name }) => name));
  const packages = new Set(entries.flatMap((entry) => entry.packages));
  const dropped = new Set([...listed.values()].filter(({ name }) => !staying.has(name)));
  const inUse = new Set(workspace.modules.flatMap((module) => (dropped.has(module) ? [] : module.patches)));
  const losing = [...listed.values()].filter(
    (one) => dropped.has(one) || one.packages.some(({ name }) => !packages.has(name)),
  );
  const comments = losing.length > 0 ? commentsByEntry(workspace.read(DEPS_FILE), kind) : undefined;
  const tell = (name: string, lost: readonly string[]) => {
    if (lost.length > 0)
      warn(host, { message: `${name} is dropped from ${DEPS_FILE} with ${lost.join(", ")}`, hint: UNDO_HINT });
  };
  const quoted = (texts: readonly string[] = []) => texts.map((text) => `the comment ${JSON.stringify(text)}`);
  for (const module of losing) {
    if (dropped.has(module))
      tell(module.name, [...handSetFields(module), ...quoted(comments?.modules.get(module.name))]);
    for (const { name, buildFile } of module.packages.filter((spec) => !packages.has(spec.name))) {
      tell(name, [...(buildFile ? [`its build_file ${buildFile}`] : []), ...quoted(comments?.packages.get(name))]);
    }
  }
  for (const { name, patches } of dropped) {
    for (const file of patches.filter((patch) => !inUse.has(patch))) {
      warn(host, { message: `${file} is unused without ${name}`, hint: "Delete it, unless you need it again." });
    }
  }
}

function handSetFields({ hold, version, replace, patches }: ModuleSpec): string[] {
  return [
    ...patches.map((patch) => `its patch ${patch}`),
    ...(hold ? [`its hold at ${version}`] : []),
    ...(replace ? [`its replacement ${formatReplacement(replace)}`] : []),
  ];
}

/** Commands other than `tidy` take the higher of go.mod's and deps.bzl's versions, which undoes a downgrade in one. */
export function warnOfRaisedAgain(
  { context: { workspace, host }, entries }: Resolution,
  { targets }: ResolveRequest,
): void {
  for (const dispute of findDisputes(workspace)) {
    const { module, required } = dispute;
    if (!required || !dispute.version || targets?.some(({ path }) => path === module.name)) continue;
    const { file, version } = winsVersion(dispute) ? { file: DEPS_FILE, version: module.version } : required;
    const chosen = entries.find(({ name }) => name === module.name)?.version ?? version;
    if (compareVersions(chosen, version) <= 0 || ![module.version, required.version].includes(chosen)) continue;
    warn(host, {
      message: `${module.name} was lowered to ${version} in ${file} alone, and this command takes ${chosen}`,
      hint: `To lower it, run \`vendeps update ${module.name}@${version}\`.`,
    });
  }
}

/** What `tidy` takes over from files that someone else edited, without being asked for it by name. */
export function warnOfTidyLosses(host: Host, before: Workspace, after: Workspace): void {
  const listed = new Map(before.modules.map((module) => [moduleKey(module), module]));
  const isNew = after.modules.some((module) => !listed.has(moduleKey(module)));
  const records = isNew ? findManifest(before).manifest.modules : [];
  for (const module of after.modules) {
    const { name, version, at } = module;
    const old = listed.get(moduleKey(module));
    if (old?.hold && old.version !== version) {
      const message = `${name} is on hold, but moves from ${old.version} to ${version}`;
      warn(host, { message, at, hint: `To go back, run \`vendeps update ${name}@${old.version}\`.` });
    }
    const lost = old ? [] : (records.find((record) => moduleKey(record) === moduleKey(module))?.patches ?? []);
    if (lost.length > 0) {
      const message = `${DEPS_FILE} had lost ${name}, which comes back without ${lost.join(", ")}`;
      warn(host, { message, at, hint: `Restore its entry from version control, or list its \`patches\` again.` });
    }
  }
  if (before.modules.length > 0 && after.modules.length === 0) {
    warn(host, { message: `nothing uses any module, so ${DEPS_FILE} is now empty`, hint: UNDO_HINT });
  }
}
