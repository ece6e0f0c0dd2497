import { join } from "node:path";
import { VendepsError } from "../../base/error.js";
import { statIfPresent } from "../../base/files.js";
import { checkFilePath } from "../../go/module-path.js";
import type { ModuleSpec } from "../../manifest/deps/spec.js";
import type { Workspace } from "../../manifest/workspace.js";

const FOLDER = "patches";

/** Where a module's next patch goes, from the workspace root. It never takes the place of another file. */
export function newPatchPath({ root }: Workspace, module: ModuleSpec, chosenName: string | undefined): string {
  const isTaken = (path: string) => statIfPresent(join(root, path)) !== undefined;
  if (chosenName === undefined) {
    const stem = `${FOLDER}/${module.name.replaceAll("/", "_")}`;
    let path = `${stem}.patch`;
    for (let number = 2; isTaken(path); number++) path = `${stem}-${number}.patch`;
    return path;
  }
  const name = chosenName.replace(/\.patch$/, "");
  const fault = name.includes("/") ? "it has a slash" : checkFilePath(name);
  if (fault !== undefined) {
    throw new VendepsError("usage", `${JSON.stringify(chosenName)} cannot name a patch: ${fault}`, {
      hint: `Give a plain name, as in \`--name fix-timeout\`, which writes ${FOLDER}/fix-timeout.patch.`,
    });
  }
  const path = `${FOLDER}/${name}.patch`;
  if (!isTaken(path)) return path;
  throw new VendepsError("usage", `${path} exists already`, {
    hint: "Choose another --name. The new patch applies on top of those that the module has.",
  });
}
