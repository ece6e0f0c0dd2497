// A go.mod may say `latest`, `v1.2`, a branch or a commit where a version belongs. The go command then looks the
// version up and writes it in, and so do the commands that edit go.mod.

import { problemsOf, VendepsError } from "../../base/error.js";
import { mapSettled } from "../../base/parallel.js";
import { decodeText } from "../../base/text.js";
import type { Context } from "../../execute/context.js";
import { linesOf, textOf } from "../../go/mod-edit.js";
import { queriesIn, type WrittenQuery } from "../../go/mod-file.js";
import { GO_KIND } from "../../manifest/deps/spec.js";
import { readGoProject, readText } from "../../manifest/go-project.js";
import { withEdits } from "../../manifest/load-workspace.js";
import type { Workspace } from "../../manifest/workspace.js";
import { hasCode } from "../attempt.js";
import { resolveContext } from "../context.js";
import { requestedVersion } from "../versions/query.js";

/** The workspace with a version in place of each query. */
export async function withQueriesResolved(base: Context, workspace: Workspace): Promise<Workspace> {
  const queries = new Map<string, WrittenQuery[]>();
  // Looking a version up needs a project that can be read, so the lines with queries are blank meanwhile.
  let readable = workspace;
  for (let found = firstQueries(readable); found; found = firstQueries(readable)) {
    queries.set(found.file, found.queries);
    readable = withLines(readable, found.file, found.queries, () => "");
  }
  if (queries.size === 0) return workspace;
  const context = resolveContext(base, readable, GO_KIND);
  let resolved = workspace;
  for (const [file, written] of queries) {
    const answers = await mapSettled(written, async (query) => {
      const version = await requestedVersion(context, query.path, query.text).catch((error: unknown) => {
        if (!hasCode(error, ["not-found"])) throw error;
        throw new VendepsError("go-mod", error.message, { at: { file, line: query.line + 1 }, hint: error.hint });
      });
      return { ...query, version };
    });
    resolved = withLines(
      resolved,
      file,
      answers,
      (line, { start, end, version }) => line.slice(0, start) + version + line.slice(end),
    );
  }
  return resolved;
}

/** The queries of the first file that cannot be read. Any other fault is thrown. */
function firstQueries(workspace: Workspace) {
  try {
    readGoProject(workspace);
    return undefined;
  } catch (error) {
    const file = hasCode(error, ["go-mod"]) ? problemsOf(error)[0]?.at?.file : undefined;
    const queries = file === undefined ? [] : queriesIn(readText(workspace, file) ?? "");
    if (file === undefined || queries.length === 0) throw error;
    return { file, queries };
  }
}

function withLines<T extends WrittenQuery>(
  workspace: Workspace,
  file: string,
  queries: readonly T[],
  change: (line: string, query: T) => string,
): Workspace {
  const { text, encode } = decodeText(workspace.read(file) ?? Buffer.alloc(0), file, "go-mod");
  const lines = linesOf(text);
  for (const query of queries.toReversed()) lines[query.line] = change(lines[query.line] ?? "", query);
  return withEdits(workspace, new Map([[file, encode(textOf(lines))]]));
}
