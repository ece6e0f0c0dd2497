// `remove`: from names on the command line to the entries that they mean.

import { VendepsError } from "../base/error.js";
import { mapSettled } from "../base/parallel.js";
import type { Context } from "../execute/context.js";
import { scanFirstParty } from "../inspect/first-party/first-party.js";
import { readOwnCodeAhead } from "../inspect/first-party/read-ahead.js";
import { readTypedName } from "../inspect/typed-name.js";
import type { Workspace } from "../manifest/workspace.js";
import { resolveContext } from "./context.js";
import { listedModules, unknownName } from "./listed.js";
import { type Proposal, propose } from "./proposal.js";
import { resolve } from "./resolve.js";
import { parseQuery } from "./versions/query.js";

/** Drops packages and modules, with what only they needed. A name that is both means the module. */
export async function proposeRemove(
  context: Context,
  workspace: Workspace,
  operands: readonly string[],
  kind: string | undefined,
): Promise<Proposal> {
  const meanings = operands.map((operand) => {
    const typed = readTypedName(workspace, operand);
    const { name } = parseQuery(typed.name);
    const wanted = kind ?? typed.kind;
    const [module, other] = listedModules(workspace, name).filter((found) => found.kind === (wanted ?? found.kind));
    if (module === undefined) throw unknownName(workspace, name);
    if (other === undefined) return { name, module };
    throw new VendepsError("usage", `${name} is listed under both ${module.kind} and ${other.kind}`, {
      hint: `Say which, as in \`vendeps remove --kind ${other.kind} ${name}\`.`,
    });
  });
  await readOwnCodeAhead(context, workspace);
  const firstParty = scanFirstParty(workspace);
  const resolutions = await mapSettled(new Set(meanings.map(({ module }) => module.kind)), (kind) => {
    const own = meanings.filter(({ module }) => module.kind === kind);
    const modules = own.filter(({ name, module }) => module.name === name).map(({ module }) => module);
    const packages = [
      ...own.filter(({ name, module }) => module.name !== name),
      ...modules.flatMap((module) => module.packages),
    ];
    return resolve(resolveContext(context, workspace, kind), firstParty, {
      keepVersions: true,
      removedModules: new Set(modules.map(({ name }) => name)),
      removedPackages: new Set(packages.map(({ name }) => name)),
    });
  });
  const names = meanings.map(({ name }) => name);
  return propose(workspace, resolutions, names);
}
