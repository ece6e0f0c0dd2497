// What `init` and `migrate` share: finding the root, opening a workspace that may be new, and the closing report.

import type { Host } from "../base/host.js";
import { runHooks } from "../execute/user-commands.js";
import { isMacroFile } from "../manifest/deps/macro-file.js";
import { DEPS_FILE } from "../manifest/deps/spec.js";
import { workspaceReader } from "../manifest/load-workspace.js";
import type { Edits } from "../manifest/workspace.js";
import { type MigrateOptions, proposeMigration } from "../migrate/migrate.js";
import type { MigrationReport } from "../migrate/report.js";
import { goVendorFolders } from "../plan/foreign-files.js";
import { newWorkspaceRoot } from "../resolve/init.js";
import { accessFor, type Input, type Outcome, runsPrograms } from "./command.js";
import { hintLines, located } from "./problem-lines.js";
import { runProposal } from "./run-proposal.js";
import type { Session } from "./session.js";

const EMPTY_REMARK = "deps.bzl is empty. `vendeps tidy` adds what your code imports, and `vendeps add` what you name.";

interface RunOptions extends MigrateOptions {
  readonly command: string;
  seed(host: Host, root: string): Edits;
}

export function runMigration(
  session: Session,
  input: Input,
  { command, seed, ...options }: RunOptions,
): Promise<Outcome> {
  const { host } = session;
  const start = session.startFolder();
  const root = input.has("-C") ? start : newWorkspaceRoot(start);
  if (root !== start) host.report({ type: "notice", message: `The workspace's root is ${root}.` });
  const isNew = () => {
    const deps = workspaceReader(root)(DEPS_FILE);
    return deps === undefined || isMacroFile(deps);
  };
  return session.open(
    accessFor(input),
    async (context, workspace) => {
      const { report, ...proposal } = await proposeMigration(context, workspace, options);
      const syncOptions = { command, isNewWorkspace: isNew(), takeOver: goVendorFolders(proposal.workspace) };
      const remarks = proposal.workspace.modules.length > 0 ? [] : [EMPTY_REMARK];
      const outcome = await runProposal(context, proposal, input, syncOptions, remarks);
      return withReport(outcome, report, input);
    },
    {
      root,
      seed: () => seed(host, root),
      prelude: async (workspace) => runsPrograms(input) && isNew() && runHooks(host, workspace, "before_init"),
    },
  );
}

/** The report comes last, where it is read. What is left for the user is shown under `--quiet` too. */
function withReport(outcome: Outcome, report: MigrationReport, input: Input): Outcome {
  const section = (title: string, problems: MigrationReport["left"]) =>
    problems.length === 0
      ? []
      : [
          "",
          title,
          ...problems.flatMap((problem) => [located(problem), ...hintLines(problem.hint)]).map((line) => `  ${line}`),
        ];
  const done = [...section("Carried over:", report.carried), ...section("No longer needed:", report.needless)];
  const left = section("Left for you:", report.left);
  const json = { ...outcome.json, ...report };
  if (input.has("--dry-run")) return { ...outcome, json, lines: [...(outcome.lines ?? []), ...done, ...left] };
  if (input.has("--quiet")) return { ...outcome, json, lines: left.slice(1) };
  return { ...outcome, json, summary: [...(outcome.summary ?? []), ...done, ...left] };
}
