// vendor/modules.txt gives the `go` line of every required module, also of one from which nothing is vendored.
import { VendepsError } from "../../base/error.js";
import { mapSettled } from "../../base/parallel.js";
import { joinPath } from "../../base/slash-path.js";
import { goLineOf } from "../../go/mod-file.js";
import type { ModuleVersion } from "../../go/module-version.js";
import { type GoProject, readGoProject, readGoSums, readText, replacementIn } from "../../manifest/go-project.js";
import { type GoLines, idleModules, writtenGoLines } from "../../manifest/modules-txt.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import type { Workspace } from "../../manifest/workspace.js";
import type { Context } from "../context.js";

/** The go command builds without these lines, so a go.mod that cannot be had keeps the line that the file has now. */
export async function fetchGoLines(
  { fetcher }: Context,
  workspace: Workspace,
  records: readonly ModuleRecord[],
): Promise<GoLines> {
  const project = readGoProject(workspace);
  const lines = new Map(writtenGoLines(workspace));
  if (project === undefined) return lines;
  const goSums = readGoSums(workspace);

  async function goModOf(project: GoProject, module: ModuleVersion): Promise<string> {
    const main = project.mainModules.find(({ path }) => path === module.path);
    if (main) return readText(workspace, main.file) ?? "";
    const replace = replacementIn(project, module.path, module.version)?.replace;
    if (replace?.type === "folder") return readText(workspace, joinPath(replace.folder, "go.mod")) ?? "";
    const { path, version } = replace ?? module;
    const sums = goSums(path, `${version}/go.mod`);
    // Like the go command, this reads no go.mod for which go.sum does not vouch.
    return sums.length === 0 ? "" : (await fetcher.goMod({ path, version }, sums)).text;
  }

  await mapSettled(idleModules(project, records), async ({ heading, selected }) => {
    try {
      const version = goLineOf(await goModOf(project, selected));
      if (version === undefined) lines.delete(heading);
      else lines.set(heading, version);
    } catch (error) {
      if (!(error instanceof VendepsError) || error.code === "interrupted" || error.code === "checksum") throw error;
    }
  });
  return lines;
}
