// The custom build tags that the workspace shows that it uses.

import { cleanRelative } from "../../base/slash-path.js";
import { customTagsIn } from "../../go/source/match-constraint.js";
import { scanFirstParty } from "../../inspect/first-party/first-party.js";
import type { Workspace } from "../../manifest/workspace.js";

export interface TagUse {
  readonly tag: string;
  /** From the workspace root. */
  readonly file: string;
  /** Bazel sets it without being asked. A tag in a constraint or a `--config` is only one that some builds set. */
  readonly isDefault: boolean;
}

const RC_TAGS = /(?:\bgotags=|\/go\/config:tags[= \t]+)["']?([\p{L}\d_.,]+)/gu;

export function workspaceTags(workspace: Workspace): TagUse[] {
  const { bazel, customTags } = scanFirstParty(workspace);
  return [
    ...rcTags(workspace),
    ...bazel.sources.all.flatMap(({ file, tags }) => tags.map((tag) => ({ tag, file, isDefault: true }))),
    ...customTags.map((use) => ({ ...use, isDefault: false })),
  ];
}

/** Follows `import` lines. A `try-import` is left out, since it usually names a file that is not committed. */
function rcTags(workspace: Workspace): TagUse[] {
  const uses: TagUse[] = [];
  const files = new Set([".bazelrc"]);
  for (const file of files) {
    const lines = textOf(workspace, file)
      .replace(/#.*/g, "")
      .replace(/\\\r?\n/g, " ")
      .split(/\r?\n/);
    for (const line of lines.map((text) => text.trim())) {
      const imported = cleanRelative(/^import\s+["']?(?:%workspace%\/)?([^"']+)/.exec(line)?.[1] ?? "");
      if (imported) files.add(imported);
      const tags = customTagsIn(Array.from(line.matchAll(RC_TAGS), ([, list]) => list).join());
      uses.push(...tags.map((tag) => ({ tag, file, isDefault: !/^\w+:/.test(line) })));
    }
  }
  return uses;
}

/** Bazel takes these files as bytes, so one that is not UTF-8 is no fault. */
function textOf(workspace: Workspace, file: string): string {
  return workspace.read(file)?.toString() ?? "";
}
