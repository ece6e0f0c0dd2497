// Carries over a module's patches. They go together or not at all, since each builds on those before it.

import { mapSettled } from "../base/parallel.js";
import { formatModule, type ModuleVersion } from "../go/module-version.js";
import { DEPS_FILE } from "../manifest/deps/spec.js";
import { gazelleName } from "../manifest/resolved-labels.js";
import { repositoryName } from "../repos/names.js";
import { supplierOf } from "../repos/served.js";
import { UNAVAILABLE, unlessFails } from "../resolve/attempt.js";
import { fileOfLabel, parseLabel } from "../starlark/label.js";
import { bazelDepOf } from "./bazel-modules.js";
import type { Carrier } from "./carrier.js";
import type { Declaration } from "./declarations.js";
import { ownFileOf } from "./project-settings.js";

export async function carryPatches(carrier: Carrier, declaration: Declaration, path: string): Promise<void> {
  const { notes } = declaration;
  const labels = declaration.strings("patches");
  const strip = declaration.take("patch_strip");
  const args = strip ? [`-p${Number(strip)}`] : declaration.strings("patch_args");
  if (declaration.string("patch_tool") && labels.length > 0)
    notes.needless("patch_tool", "vendeps applies patches itself");
  if (declaration.strings("patch_cmds").length > 0) {
    notes.left(
      "vendeps runs no patch_cmds",
      `Make that change in vendor/, run \`vendeps patch ${path}\`, and delete patch_cmds.`,
    );
  }
  if (labels.length === 0) return;
  const supplier = supplierOf(carrier.workspace, path);
  if (supplier !== undefined) {
    notes.needless("patches", `Bazel builds the bazel_dep ${supplier}, not the vendored sources`);
    return;
  }
  const patches = await mapSettled(labels, (label) => findPatch(carrier, label));
  const absent = labels.filter((_, index) => patches[index] === undefined);
  const listed = carrier.context.listed.get(path);
  const files = patches.flatMap((patch) => patch?.file ?? []);
  if (absent.length > 0) {
    const hint = "Copy each such patch into the workspace, write its new label here, and run `vendeps migrate` again.";
    notes.left(`not patched, because the workspace does not hold ${absent.join(", ")}`, hint);
  } else if (listed?.patches.some((file) => !files.includes(file)) && listed.patchArgs.join() !== args.join()) {
    const hint = `Add ${files.join(", ")} to the module's \`patches\` in ${DEPS_FILE}, at the same strip level, and delete this.`;
    notes.left(`not patched, because its patches in ${DEPS_FILE} have other patch_args`, hint);
  } else {
    const entry = carrier.entryOf(path)?.add(path, "patches", files);
    if (!listed?.patches.length) entry?.add(path, "patch_args", args);
    for (const { file, copy } of patches.filter((patch) => patch !== undefined)) {
      if (copy) carrier.newFiles.set(file, copy.content);
      notes.carried(`the patch ${file}${copy ? `, copied from ${copy.origin}` : ""}`);
    }
  }
}

interface FoundPatch {
  /** From the workspace root. */
  readonly file: string;
  readonly copy?: { readonly content: Buffer; readonly origin: string };
}

/** A patch in another Bazel module can be had if that is also a Go module, whose zip then holds it. */
async function findPatch(carrier: Carrier, text: string): Promise<FoundPatch | undefined> {
  const { workspace, context } = carrier;
  const own = ownFileOf(workspace.read, text);
  if (own !== undefined) return workspace.read(own) && { file: own };
  const label = parseLabel(text);
  const inModule = label && fileOfLabel(label);
  const module = inModule && (await goModuleOf(carrier, label.repository));
  if (!inModule || !module) return undefined;
  const content = await unlessFails(UNAVAILABLE, () =>
    context.reader.withTree(module, "published", (tree) =>
      tree.has(inModule) ? Buffer.from(tree.read(inModule)) : undefined,
    ),
  );
  const file = `patches/${label.repository}/${inModule.replace(/^patches\//, "")}`;
  const isFree = content && (workspace.read(file)?.equals(content) ?? true);
  return isFree ? { file, copy: { content, origin: formatModule(module) } } : undefined;
}

/** [resolve] may say which it is. Otherwise, each module whose last word is in the repository's name is asked. */
async function goModuleOf(
  { workspace, versions, context }: Carrier,
  repository: string,
): Promise<ModuleVersion | undefined> {
  for (const [path, version] of versions) {
    if (workspace.settings.resolve.get(`${path}/...`) === `@${repository}//...`) return { path, version };
  }
  for (const [path, version] of versions) {
    const isLikely = repositoryName(repository).includes(repositoryName(gazelleName(path)));
    if (isLikely && (await bazelDepOf(context, { path, version })) === repository) return { path, version };
  }
  return undefined;
}
