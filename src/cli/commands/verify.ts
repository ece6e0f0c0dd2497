import { VendepsError } from "../../base/error.js";
import type { Host } from "../../base/host.js";
import { runKindCommand } from "../../execute/user-commands.js";
import { verify } from "../../inspect/drift/verify.js";
import type { Workspace } from "../../manifest/workspace.js";
import { isGoVendor } from "../../plan/foreign-files.js";
import { type Command, NO_HOOKS } from "../command.js";
import { count } from "../wording.js";

export const command: Command = {
  description: "rebuild the tree from verified zips, and compare every byte",
  flags: [NO_HOOKS],
  examples: ["vendeps verify", "vendeps verify --offline"],
  run: (session, input) =>
    session.open("read", async (context, workspace) => {
      const { modules, files, differences, isForeign, isEarlierRelease } = await verify(context, workspace);
      const failedKinds = input.has("--no-hooks") ? [] : await verifyKinds(context.host, workspace);
      const problems = differences.length + failedKinds.length;
      const lines = [
        ...differences.flatMap(({ path, change, diff = [] }) => [
          `${change}: ${path}`,
          ...diff.map((line) => `    ${line}`),
        ]),
        ...failedKinds.flatMap(({ kind, message }) => `failed: kind ${kind}: ${message}`.split("\n")),
      ];
      const verdict = problems === 0 ? "all match" : `${count(problems, "difference")}`;
      const summary = [`Verified ${count(files, "file")} of ${count(modules, "module")}: ${verdict}.`];
      if (isEarlierRelease)
        summary.push("An earlier release of vendeps wrote the tree, and this one writes other bytes.");
      const isForTidy = isForeign && isGoVendor(workspace, [workspace.settings.vendorDir]);
      const restore = isForTidy ? "tidy" : `sync --no-cache${isForeign ? " --force" : ""}`;
      if (differences.length > 0) summary.push(`Run \`vendeps ${restore}\` to restore the tree.`);
      return { json: { ok: problems === 0, differences, failedKinds }, lines, summary, found: problems > 0 };
    }),
};

async function verifyKinds(host: Host, workspace: Workspace): Promise<{ kind: string; message: string }[]> {
  const failures = [];
  for (const kind of workspace.settings.kinds.keys()) {
    try {
      await runKindCommand(host, workspace, kind, "verify");
    } catch (error) {
      if (!(error instanceof VendepsError) || error.code !== "tool") throw error;
      failures.push({ kind, message: error.message });
    }
  }
  return failures;
}
