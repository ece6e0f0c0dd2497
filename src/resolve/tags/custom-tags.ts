// `go mod vendor` takes the imports under every build tag, and vendeps only those under `tags`. So that no build breaks
// in silence, the tags that the workspace uses go into the setting, and the others that matter are named.
import { cached } from "../../base/cached.js";
import { warn } from "../../base/host.js";
import { sortedBy, sortedUnique } from "../../base/order.js";
import { customTagsIn, matchConstraint } from "../../go/source/match-constraint.js";
import type { TaggedFile } from "../../go/source/package-imports.js";
import { withEdits } from "../../manifest/load-workspace.js";
import { SettingsEditor } from "../../manifest/settings/edit.js";
import { SETTINGS_FILE } from "../../manifest/settings/settings.js";
import type { Workspace } from "../../manifest/workspace.js";
import type { ResolveContext } from "../context.js";
import type { PackageLoader, PackageNode } from "../load/package-loader.js";
import { type TagUse, workspaceTags } from "./workspace-tags.js";

/** By convention a file with this tag only imports programs, so no build sets it. */
const TOOLS_TAG = "tools";

const NAMED_TAGS = 8;

/** The workspace with more `tags`, if it uses some that change what a vendored package imports or gives to cgo. */
export function withUsedTags(context: ResolveContext, { nodes }: PackageLoader): Workspace | undefined {
  const { workspace, reader, host } = context;
  const { tags } = workspace.settings;
  const tagged = [...nodes.values()].flatMap(({ tagged = [] }) => tagged);
  const isOpen = (tag: string) => tag !== TOOLS_TAG && !tags.includes(tag);
  if (!tagged.some((file) => file.imports.length + file.cgoTags.length > 0 && tagsOf(file).some(isOpen)))
    return undefined;

  const inFolders = [...nodes.values()]
    .filter(({ module }) => reader.replacementOf(module)?.type === "folder")
    .flatMap(({ name, tagged = [] }) =>
      tagged.flatMap(({ constraint }) =>
        customTagsIn(constraint).map((tag) => ({ tag, file: name, isDefault: false })),
      ),
    );
  const uses = [...workspaceTags(workspace), ...inFolders].filter(({ tag }) => isOpen(tag));
  const all = sortedUnique([...tags, ...uses.map(({ tag }) => tag)]);
  const forImports = new Set(tagged.filter((file) => addsImports(file, all)).flatMap(tagsOf));
  // A tag in the setting switches `#cgo` lines for every build, so one that only some builds set must not do so.
  const forCgo = new Set(tagged.flatMap(({ cgoTags }) => cgoTags));
  const taken = new Map<string, TagUse>();
  for (const use of uses) {
    const matters = forCgo.has(use.tag) ? use.isDefault : forImports.has(use.tag);
    if (matters) cached(taken, use.tag, () => use);
  }
  if (taken.size === 0) return undefined;

  const editor = new SettingsEditor(workspace.read(SETTINGS_FILE));
  for (const { tag, file } of sortedBy(taken.values(), (use) => use.tag)) {
    editor.add(["tags"], [tag]);
    const message = `${file} uses the build tag ${tag}, which dependencies heed too, so \`tags\` now has it`;
    warn(host, { message, at: { file: SETTINGS_FILE } });
  }
  return withEdits(workspace, editor.edits());
}

/** Names the tags under which a package that is new to deps.bzl imports what is not vendored. */
export function warnOfOtherTags({ workspace, listedPackages, host }: ResolveContext, { nodes }: PackageLoader): void {
  const { tags } = workspace.settings;
  const examples = new Map<string, string>();
  const isNew = ({ name }: PackageNode) => !listedPackages.has(name);
  for (const { name, tagged = [] } of sortedBy([...nodes.values()].filter(isNew), (node) => node.name)) {
    for (const file of tagged) {
      const absent = file.imports.find((path) => !nodes.has(path));
      const open = tagsOf(file).filter((tag) => tag !== TOOLS_TAG && !tags.includes(tag));
      const alone = open.filter((tag) => addsImports(file, [...tags, tag]));
      const needed = alone.length === 0 && addsImports(file, [...tags, ...open]) ? [open.join()] : alone;
      for (const tag of absent === undefined ? [] : needed) cached(examples, tag, () => `${name} imports ${absent}`);
    }
  }
  const names = sortedUnique(examples.keys());
  const [first] = names;
  if (first === undefined) return;
  const detail =
    names.length > NAMED_TAGS ? ` ${names.join("; ")}` : names.map((tag) => `\n${tag}: ${examples.get(tag)}`).join("");
  const line = `tags = [${[...tags, ...first.split(",")].map((tag) => JSON.stringify(tag)).join(", ")}]`;
  warn(host, {
    message: `these build tags need packages that are not vendored:${detail}`,
    hint: `To build with one, list it in ${SETTINGS_FILE}, as in ${line}, and run \`vendeps tidy\`.`,
  });
}

function tagsOf({ constraint, cgoTags }: TaggedFile): string[] {
  return [...customTagsIn(constraint), ...cgoTags];
}

function addsImports({ constraint, imports }: TaggedFile, tags: readonly string[]): boolean {
  return imports.length > 0 && matchConstraint(constraint, tags).possible !== 0n;
}
