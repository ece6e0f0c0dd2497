// A module's patches as a row of parts, each of which can be tried alone and written anew. Text here has one character
// per byte, and is undefined for a file that does not exist.
import { type Problem, VendepsError } from "../../base/error.js";
import { type FileTree, overlayTree } from "../../base/file-tree.js";
import type { Host } from "../../base/host.js";
import { withoutWarnings } from "../../base/quiet-host.js";
import { applyPatches } from "../apply-patches.js";
import { type PatchOptions, parsePatchArgs } from "../patch-args.js";
import { type PatchFile, patchLines, replaceLines } from "../patch-file.js";
import { isBazelPart, type PatchPart, patchParts } from "../patch-parts.js";
import { type PartEdit, writePart } from "./write-part.js";

export interface StackPart extends PatchPart {
  readonly patch: PatchFile;
  readonly strip: number;
  readonly lines: readonly string[];
}

/** What a part did to the files that it was tried on. */
export interface Trial extends PartEdit {
  /** It needed no fuzz. */
  readonly isExact: boolean;
}

export interface RewrittenPatch extends PatchFile {
  /** Nothing is left of it that changes a vendored file. */
  readonly isEmpty: boolean;
}

/** A module's files, part after part. */
export class StackFiles {
  readonly changes = new Map<string, Buffer | undefined>();
  private atCommitStart = this.changes;
  private last: StackPart | undefined;

  constructor(readonly tree: FileTree) {}

  get(path: string, changes = this.changes): string | undefined {
    const content = changes.has(path) || !this.tree.has(path) ? changes.get(path) : this.tree.read(path);
    return content?.toString("latin1");
  }

  /** The file that `part` starts from. A copy is made from the file as it was before the part's commit. */
  source(part: StackPart, path: string): string | undefined {
    if (part.patch !== this.last?.patch || part.commit !== this.last.commit) this.atCommitStart = new Map(this.changes);
    this.last = part;
    return (part.action === "copy" ? this.get(path, this.atCommitStart) : undefined) ?? this.get(path);
  }

  take(part: StackPart, { from, to, after }: PartEdit): void {
    if (part.action === "rename") this.changes.set(from, undefined);
    this.changes.set(to, after === undefined ? undefined : Buffer.from(after, "latin1"));
  }
}

export class PatchStack {
  readonly parts: readonly StackPart[];
  private readonly options: PatchOptions;
  private readonly rewritten = new Map<StackPart, string>();

  constructor(
    private readonly host: Host,
    readonly patches: readonly PatchFile[],
    private readonly args: readonly string[],
    private readonly scratchFolder: () => string,
  ) {
    this.options = parsePatchArgs(args);
    this.parts = patches.flatMap((patch) => {
      const { strip, parts } = patchParts(patch, this.options);
      const lines = patchLines(patch);
      return parts.map((part) => ({ ...part, patch, strip, lines: lines.slice(part.line - 1, part.lastLine) }));
    });
  }

  /** Undefined when the part does not fit. `files` stay as they are. */
  async attempt(part: StackPart, files: StackFiles): Promise<Trial | undefined> {
    if (this.options.others.length === 0) return this.apply(part, files, []);
    const exact = await this.apply(part, files, ["--fuzz=0"]);
    const trial = exact ?? (await this.apply(part, files, []));
    return trial && { ...trial, isExact: trial === exact };
  }

  /** Makes the part do `edit` instead of `was`. */
  rewrite(part: StackPart, was: PartEdit, edit: PartEdit): void {
    this.rewritten.set(part, writePart(part, this.options, was, edit));
  }

  /** The patches of which a part was rewritten. All their other text is as it was. */
  rewrittenPatches(): RewrittenPatch[] {
    return this.patches.flatMap((patch) => {
      const parts = this.parts.filter((part) => part.patch === patch);
      const texts = parts.flatMap((part) =>
        this.rewritten.has(part) ? [[part, this.rewritten.get(part) ?? ""] as const] : [],
      );
      const isEmpty = parts.every((part) => this.rewritten.get(part) === "" || isBazelPart(part));
      return texts.length > 0 ? { ...replaceLines(patch, texts), isEmpty } : [];
    });
  }

  private async apply(part: StackPart, files: StackFiles, more: readonly string[]): Promise<Trial | undefined> {
    const texts = new Map([part.from, part.to].map((path) => [path, files.source(part, path)]));
    const tree = overlayTree(
      new Map([...texts].map(([path, text]) => [path, text === undefined ? text : Buffer.from(text, "latin1")])),
    );
    const patch = { name: part.patch.name, content: Buffer.from(`${part.lines.join("\n")}\n`, "latin1") };
    const fuzz: Problem[] = [];
    try {
      const args = [...this.args, `-p${part.strip}`, ...more];
      const result = await applyPatches(withoutWarnings(this.host, fuzz), tree, [patch], args, this.scratchFolder);
      const isMove = part.action === "rename" || part.action === "copy";
      const to = isMove ? part.to : ([...result.changes.keys()][0] ?? part.to);
      const from = isMove ? part.from : to;
      const after = result.changes.has(to) ? result.changes.get(to)?.toString("latin1") : texts.get(to);
      return {
        from,
        to,
        before: texts.get(from),
        after,
        executable: result.executable.get(to),
        isExact: fuzz.length === 0,
      };
    } catch (error) {
      if (error instanceof VendepsError && error.at?.file === patch.name) return undefined;
      throw error;
    }
  }
}
