import { baseName, cleanRelative, joinPath } from "../base/slash-path.js";

export interface Label {
  /** Without "@". It is empty for the repository of the file that holds the label. */
  readonly repository: string;
  readonly bazelPackage: string;
  readonly target: string;
}

/** Reads an absolute label, or with `folder` also one that is relative to that Bazel package. */
export function parseLabel(text: string, folder?: string): Label | undefined {
  const [, repository = "", bazelPackage, target] = /^(?:@@?([\w.~+-]*))?(?:\/\/([^:]*)(?::(.+))?)?$/.exec(text) ?? [];
  if (bazelPackage !== undefined) return { repository, bazelPackage, target: target ?? baseName(bazelPackage) };
  if (repository !== "") return { repository, bazelPackage: "", target: repository };
  return folder === undefined ? undefined : { repository, bazelPackage: folder, target: text.replace(/^:/, "") };
}

export function formatLabel({ repository, bazelPackage, target }: Label): string {
  return `${repository && `@${repository}`}//${bazelPackage}${target === baseName(bazelPackage) ? "" : `:${target}`}`;
}

/** The file that a label names, from the root of its repository. Undefined when it leaves that. */
export function fileOfLabel({ bazelPackage, target }: Label): string | undefined {
  return cleanRelative(joinPath(bazelPackage, target)) || undefined;
}
