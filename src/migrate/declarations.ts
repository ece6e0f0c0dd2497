// Reads the tags of go_deps, and the calls of `go_repository`, as far as their values can be known without Bazel.

import { goRepositoryCalls } from "../inspect/first-party/bazel-files.js";
import type { StarlarkSources } from "../inspect/first-party/starlark-sources.js";
import { type BazelModule, type Tag, tagsOf } from "../manifest/bazel-module/read.js";
import { type Constant, evaluate } from "../starlark/evaluate.js";
import { locate } from "../starlark/find-calls.js";
import { Notes } from "./report.js";

/** One tag or call. Its attributes are taken one by one, so that those which nobody knows are left over at the end. */
export class Declaration {
  readonly notes: Notes;
  /** The Go module that it is about. */
  readonly path: string | undefined;
  /** The names of the attributes that are computed. A call in a loop or condition has "" among them. */
  readonly computed: string[] = [];
  private readonly attributes = new Map<string, Constant>();

  constructor(
    readonly kind: string,
    readonly tag: Tag,
  ) {
    const { source, call } = tag;
    const isTag = call.receiver !== undefined;
    if (isTag ? !call.isStatement : !call.isOutermost) this.computed.push("");
    for (const { name, tokens } of call.arguments.filter((argument) => isTag || argument.name !== undefined)) {
      const value = name === "**" ? undefined : evaluate(source, tokens);
      if (name === undefined || value === undefined) this.computed.push(name ?? "");
      else if (value !== null) this.attributes.set(name, value);
    }
    this.path = this.string(isTag ? "path" : "importpath");
    this.notes = new Notes(locate(source, call), this.path ?? (isTag ? `${call.receiver}.${kind}` : kind));
  }

  take(name: string): Constant | undefined {
    const value = this.attributes.get(name);
    this.attributes.delete(name);
    return value;
  }

  /** A value of another type stays, and is reported as unknown. */
  string(name: string): string | undefined {
    const value = this.attributes.get(name);
    return typeof value === "string" && this.attributes.delete(name) ? value || undefined : undefined;
  }

  strings(name: string): string[] {
    const value = this.attributes.get(name);
    const isList = Array.isArray(value) && value.every((item) => typeof item === "string");
    return isList && this.attributes.delete(name) ? value : [];
  }

  untaken(): string[] {
    return [...this.attributes.keys()];
  }
}

export function readTags(module: BazelModule): Declaration[] {
  return tagsOf(module, "go_deps").map((tag) => new Declaration(tag.call.name, tag));
}

export function readGoRepositories(sources: StarlarkSources): Declaration[] {
  return goRepositoryCalls(sources).map((found) => new Declaration("go_repository", found));
}
