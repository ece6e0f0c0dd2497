// Finds the versions that a module had before: those that its patches and BUILD files were written for.
import { join } from "node:path";
import { splitConflict } from "../../base/conflict.js";
import { unlessInvalid } from "../../base/error.js";
import { readIfPresent } from "../../base/files.js";
import { askGit } from "../../base/git.js";
import type { Host } from "../../base/host.js";
import { isMoved } from "../../execute/stage/module-source.js";
import { parseDeps } from "../../manifest/deps/parse.js";
import { DEPS_FILE, formatReplacement, type ModuleSpec } from "../../manifest/deps/spec.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import type { Workspace } from "../../manifest/workspace.js";
import { moduleKey } from "../../plan/actions.js";
import { patchDigest } from "../../plan/input-digests.js";
import { readPatches } from "../../plan/inputs.js";
import { type FoundManifest, findManifest } from "../../plan/state/find-manifest.js";
import { unlessFails } from "../attempt.js";

/** Where the commits are that a stopped merge, rebase or cherry-pick brings in. */
const HEADS = ["HEAD", "MERGE_HEAD", "REBASE_HEAD", "CHERRY_PICK_HEAD"];

export class EarlierVersions {
  private readonly deps: Buffer | undefined;
  private readonly listed: readonly ModuleSpec[];
  private readonly found: FoundManifest;

  constructor(
    private readonly host: Host,
    private readonly workspace: Workspace,
  ) {
    this.deps = readIfPresent(join(workspace.root, DEPS_FILE));
    this.listed = this.parse(this.deps);
    this.found = findManifest(workspace);
  }

  /** Whether the last sync applied just these patches to just this version. */
  isSynced(module: ModuleSpec): boolean {
    const record = this.found.condition === "sound" ? this.recordOf(module) : undefined;
    return !isMoved(module, record) && record?.patchDigest === patchDigest(readPatches(this.workspace, module));
  }

  /** The module as deps.bzl has it on disk, if this command moves it from there. */
  beforeCommand(module: ModuleSpec): ModuleSpec | undefined {
    return otherVersion(module, this.listed);
  }

  /** The module as the last sync had it, if that was another download. */
  atLastSync(module: ModuleSpec, record = this.recordOf(module)): ModuleSpec | undefined {
    if (record === undefined || record.sourceDigest !== undefined) return undefined;
    const [path, version] = record.replace?.split("@") ?? [];
    const replace = path && version ? ({ type: "fork", path, version } as const) : undefined;
    return otherVersion(module, [{ ...module, version: record.version, replace, sum: record.sum }]);
  }

  /** The likeliest first. Git is asked last: it knows the version beside which each patch was last committed. */
  async *basesOfPatches(module: ModuleSpec): AsyncGenerator<ModuleSpec> {
    const seen = new Set<string>();
    const unseen = (base: ModuleSpec | undefined) => (base && seen.size < seen.add(sourceOf(base)).size ? [base] : []);
    yield* unseen(this.beforeCommand(module));
    yield* unseen(this.atLastSync(module));
    for (const side of splitConflict(this.deps?.toString() ?? ""))
      yield* unseen(otherVersion(module, this.parse(Buffer.from(side))));
    for (const record of this.found.contested ?? [])
      if (moduleKey(record) === moduleKey(module)) yield* unseen(this.atLastSync(module, record));
    for (const patch of module.patches) yield* unseen(otherVersion(module, await this.committedWith(patch)));
  }

  private recordOf(module: ModuleSpec): ModuleRecord | undefined {
    return this.found.manifest.modules.find((record) => moduleKey(record) === moduleKey(module));
  }

  private async committedWith(patch: string): Promise<readonly ModuleSpec[]> {
    const git = (...args: string[]) => askGit(this.host, this.workspace.root, args);
    const deps = await unlessFails(["tool"], async () => {
      const commit = (await git("rev-list", "-1", "--ignore-missing", ...HEADS, "--", patch)).trim();
      return commit && git("cat-file", "blob", `${commit}:./${DEPS_FILE}`);
    });
    return this.parse(deps ? Buffer.from(deps) : undefined);
  }

  private parse(deps: Buffer | undefined): readonly ModuleSpec[] {
    return (deps && unlessInvalid(() => parseDeps(deps, this.workspace.settings))) ?? [];
  }
}

function sourceOf({ version, replace }: ModuleSpec): string {
  return replace ? formatReplacement(replace) : version;
}

/** `module` with the source that it has among `others`, if that is another. */
function otherVersion(module: ModuleSpec, others: readonly ModuleSpec[]): ModuleSpec | undefined {
  const other = others.find((one) => moduleKey(one) === moduleKey(module));
  if (other === undefined || sourceOf(other) === sourceOf(module)) return undefined;
  return { ...module, version: other.version, replace: other.replace, sum: other.sum };
}
