import { cached } from "../../base/cached.js";
import { VendepsError } from "../../base/error.js";
import { type Host, warn } from "../../base/host.js";
import { sortedBy } from "../../base/order.js";
import type { Context } from "../../execute/context.js";
import type { Acceptance } from "../../inspect/licenses/accept.js";
import { type LicensedModule, licensedModules } from "../../inspect/licenses/licensed-modules.js";
import { readLicensePolicy } from "../../inspect/licenses/policy.js";
import { collectSbom } from "../../inspect/licenses/sbom.js";
import { printModuleLicense } from "../../license/module-license.js";
import { cycloneDxDocument } from "../../license/sbom/cyclonedx.js";
import { noticesDocument } from "../../license/sbom/notices.js";
import type { Sbom } from "../../license/sbom/sbom.js";
import { spdxDocument } from "../../license/sbom/spdx.js";
import { loadWorkspace } from "../../manifest/load-workspace.js";
import type { Workspace } from "../../manifest/workspace.js";
import { isModuleAction, isSourceAction } from "../../plan/actions.js";
import { pendingWork } from "../../plan/pending.js";
import { readRecords } from "../../plan/state/find-manifest.js";
import { accessFor, type Command, DRY_RUN, type Input, type Outcome } from "../command.js";

/** Filled in by the build. */
declare const VENDEPS_VERSION: string;

const DOCUMENTS: Readonly<Record<string, (sbom: Sbom) => string>> = {
  notices: (sbom) => noticesDocument(sbom.components),
  spdx: (sbom) => jsonText(spdxDocument(sbom, VENDEPS_VERSION)),
  cyclonedx: (sbom) => jsonText(cycloneDxDocument(sbom, VENDEPS_VERSION)),
};

export const command: Command = {
  description: "list each module's licence, accept licences, or print third-party notices or an SBOM",
  operands: "[name...]",
  offers: "modules",
  flags: [
    { syntax: "--format <format>", description: "what to print", choices: ["table", ...Object.keys(DOCUMENTS)] },
    { syntax: "--accept", description: "allow the named SPDX licences, and the named modules' present terms" },
    DRY_RUN,
  ],
  examples: [
    "vendeps licenses",
    "vendeps licenses --accept MPL-2.0 github.com/ethereum/go-ethereum",
    "vendeps licenses --format notices > THIRD_PARTY_NOTICES.txt",
    "vendeps licenses --format spdx > sbom.spdx.json",
  ],
  run(session, input) {
    const render = DOCUMENTS[input.value("--format") ?? "table"];
    const isAccepting = input.has("--accept");
    if (isAccepting !== input.operands.length > 0 || (isAccepting && render)) {
      throw new VendepsError("usage", "--accept and names go together, and without --format", {
        hint: "Write `vendeps licenses --accept NAME...`, with SPDX identifiers or module paths.",
      });
    }
    if (isAccepting) return session.open(accessFor(input), (context, workspace) => accept(context, workspace, input));
    return session.open("read", async ({ host }, workspace) => {
      const modules = licensedModules(workspace, readRecords(workspace), readLicensePolicy(workspace));
      const { stale, files } = await staleModules(host, workspace);
      // A document is passed on to others, who never see a warning.
      if (stale[0] && render) throw new VendepsError("workspace", stale[0].message, stale[0]);
      if (stale[0]) warn(host, { message: stale[0].message, hint: stale[0].hint });
      if (render) return { json: {}, document: render(collectSbom(host, workspace, modules, files)) };
      const rows = modules.map(rowOf);
      if (rows.length === 0) return { json: { modules: rows }, lines: ["No module is vendored."] };
      const cells = rows.map(cellsOf);
      return { json: { modules: rows }, lines: table(cells), narrowLines: byLicense(cells) };
    });
  },
};

async function staleModules(host: Host, workspace: Workspace) {
  const { actions, state } = await pendingWork(host, workspace, { acceptEarlierRelease: true });
  const stale = actions
    .filter(isModuleAction)
    .filter(isSourceAction)
    .map(({ module, reason }) => ({
      module,
      message: `${module} is not synced: ${reason}`,
      hint: "Run `vendeps sync`.",
    }));
  return { stale, files: state.files.keys() };
}

async function accept(context: Context, workspace: Workspace, input: Input): Promise<Outcome> {
  const [{ acceptLicenses }, { sync }] = await Promise.all([
    import("../../inspect/licenses/accept.js"),
    import("../../execute/sync.js"),
  ]);
  // An exception is tied to the vendored text, which must be the one that a sync gives.
  const stale = (await staleModules(context.host, workspace)).stale.find(({ module }) =>
    input.operands.includes(module),
  );
  if (stale) throw new VendepsError("workspace", stale.message, stale);
  const policy = readLicensePolicy(workspace);
  const modules = licensedModules(workspace, readRecords(workspace), policy);
  const { accepted, edits } = acceptLicenses(workspace, modules, policy, input.operands);
  const dryRun = input.has("--dry-run");
  const options = { command: "licenses", dryRun, noSync: true, noHooks: true };
  const { edited } = await sync(context, loadWorkspace(workspace.root, edits), options);
  const lines = [...accepted.map(acceptedLine), ...edited.map((file) => `${dryRun ? "Would edit" : "Wrote"} ${file}.`)];
  return { json: { dryRun, accepted, edited }, ...(dryRun ? { lines } : { summary: lines }) };
}

function acceptedLine({ name, type, license, changed }: Acceptance): string {
  if (!changed) return `${name} is accepted already.`;
  return type === "license" ? `+ ${license} (for every module)` : `+ ${name} (${license}, until its terms change)`;
}

function jsonText(value: object): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}

function rowOf({ record, license, acceptedAs }: LicensedModule) {
  return {
    kind: record.kind,
    module: record.name,
    version: record.version,
    replace: record.replace,
    license: printModuleLicense(license),
    declared: license.status === "declared",
    allowed: acceptedAs !== undefined,
    acceptedAs: acceptedAs === "allowed" ? undefined : acceptedAs,
    files: record.licenses,
  };
}

type Cells = readonly [module: string, version: string, license: string, verdict: string, sources: string];

function cellsOf(row: ReturnType<typeof rowOf>): Cells {
  const { module, version, replace, license, declared, allowed, acceptedAs, files } = row;
  const named = files.map((file) => (file.license === license ? file.path : `${file.path} (${file.license})`));
  const sources = [...(declared ? ["license field"] : []), ...named].join(", ");
  const verdict = acceptedAs ?? (allowed ? "yes" : "no");
  return [module, replace === undefined ? version : `=> ${replace}`, license, verdict, sources];
}

function byLicense(cells: readonly Cells[]): string[] {
  const groups = new Map<string, string[]>();
  for (const [module, version, license, verdict, sources] of cells) {
    const heading = `${license} (${{ yes: "allowed", no: "not allowed" }[verdict] ?? verdict})`;
    cached(groups, heading, () => [heading]).push(`  ${module} ${version}${sources && `: ${sources}`}`);
  }
  return sortedBy(groups, ([heading]) => heading).flatMap(([, lines]) => lines);
}

function table(cells: readonly Cells[]): string[] {
  const all = [["MODULE", "VERSION", "LICENCE", "ALLOWED", "FROM"], ...cells];
  const widths = [0, 1, 2, 3].map((column) => Math.max(...all.map((row) => row[column]?.length ?? 0)));
  return all.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}
