import type { ConflictedText } from "../../base/conflict.js";
import { VendepsError } from "../../base/error.js";
import type { Host } from "../../base/host.js";
import { cleanRelative } from "../../base/slash-path.js";
import { decodeText } from "../../base/text.js";
import { workspaceReader } from "../../manifest/load-workspace.js";
import type { Workspace } from "../../manifest/workspace.js";
import { readConflict } from "./read-conflict.js";
import { MergeLog } from "./three-way.js";

/** The workspace's files while they are merged one by one. Nothing is written. */
export class ConflictedFiles {
  readonly edits = new Map<string, Buffer>();
  readonly logs: MergeLog[] = [];
  readonly read: Workspace["read"];

  constructor(
    readonly host: Host,
    readonly root: string,
  ) {
    this.read = workspaceReader(root, this.edits);
  }

  /** Calls `merge` if the file has a conflict. A file outside the workspace is not ours to edit. */
  async merge(file: string, merge: (conflict: ConflictedText, log: MergeLog, text: string) => string): Promise<void> {
    const bytes = cleanRelative(file) === file ? this.read(file) : undefined;
    if (!bytes?.includes("<<<<<<<")) return;
    const { text, encode } = decodeText(bytes, file);
    const conflict = await readConflict(this.host, this.root, file, text);
    if (conflict) this.edits.set(file, encode(merge(conflict, this.startLog(file, conflict), text)));
  }

  startLog(file: string, { labels }: ConflictedText): MergeLog {
    const log = new MergeLog(file, labels);
    this.logs.push(log);
    return log;
  }

  assertNoClashes(): void {
    const problems = this.logs.flatMap(({ clashes }) => clashes);
    if (problems.length > 0) throw new VendepsError("resolve", "the two sides of the merge clash", { problems });
  }
}
