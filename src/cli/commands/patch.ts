import { VendepsError } from "../../base/error.js";
import { type Host, warn } from "../../base/host.js";
import { enclosingModule, readTypedName } from "../../inspect/typed-name.js";
import type { ModuleSpec } from "../../manifest/deps/spec.js";
import type { FileEdit } from "../../patch/write-patch.js";
import { readSyncInputs } from "../../plan/sync-inputs.js";
import { type Capture, captureEdits } from "../../resolve/capture/capture-edits.js";
import { newPatchPath } from "../../resolve/capture/patch-name.js";
import { actionsSparingOtherEdits } from "../../resolve/capture/spare-edits.js";
import { accessFor, type Command, NO_HOOKS, NO_SYNC } from "../command.js";
import { runSync } from "../run-sync.js";

const MARKS = { added: "+", removed: "-", changed: "~" } as const;

export const command: Command = {
  description: "keep your edits to a module's files in vendor/ as a patch",
  operands: "<module>",
  offers: "modules",
  flags: [
    { syntax: "--name <name>", description: "write patches/<name>.patch (default: named after the module)" },
    { syntax: "--dry-run", description: "print the patch, and change nothing" },
    NO_SYNC,
    NO_HOOKS,
  ],
  examples: ["vendeps patch golang.org/x/mod", "vendeps patch golang.org/x/mod --name allow-short-versions"],
  run: (session, input) =>
    session.open(accessFor(input), async (context, given) => {
      const { host } = context;
      const module = enclosingModule(given, readTypedName(given, input.operands[0] ?? ""));
      const path = newPatchPath(given, module, input.value("--name"));
      const inputs = readSyncInputs(given, host.platform, true);
      const capture = await captureEdits(context, inputs, module, path);
      const { workspace, newPatch, resolved, edits } = capture;
      warnOfLineEnds(host, edits);
      warnOfLeftovers(host, capture);

      const actions = input.has("--no-sync")
        ? undefined
        : await actionsSparingOtherEdits(host, workspace, inputs.state, module);
      const synced = await runSync(context, workspace, input, {
        command: "patch",
        actions,
        told: [module.name],
      }).catch((error: unknown) => {
        throw withWayToAddImports(error, module);
      });
      const files = edits.map((edit) => ({ path: edit.path, change: changeOf(edit) }));
      const written = [...resolved.filter(({ isEmpty }) => !isEmpty), ...(newPatch ? [newPatch] : [])];
      const rewritten = resolved.length > 0 && { resolved: resolved.map(({ name }) => name) };
      const json = { module: module.name, patch: written.at(-1)?.name, ...rewritten, files, ...synced.json };
      const diff = written.map(({ content }) => content).join("");
      if (input.has("--dry-run")) return { json: { ...json, diff }, document: diff };
      return {
        json,
        summary: [...files.map((file) => `${MARKS[file.change]} ${file.path}`), ...(synced.summary ?? [])],
      };
    }),
};

function changeOf({ before, after }: FileEdit): keyof typeof MARKS {
  return before === undefined ? "added" : after === undefined ? "removed" : "changed";
}

function warnOfLeftovers(host: Host, { backups, resolved }: Capture): void {
  if (backups.length > 0) {
    warn(host, {
      message: `left ${backups.join(", ")} out of the patch, as an editor's backup or swap file`,
      hint: "A sync removes such a file. To keep one, name it in the module's `include`.",
    });
  }
  for (const { name } of resolved.filter(({ isEmpty }) => isEmpty)) {
    const message = "nothing is left of this patch, so deps.bzl lists it no more";
    warn(host, { message, at: { file: name }, hint: "Delete the file." });
  }
}

/** An editor or git has most likely done that, not the user. */
function warnOfLineEnds(host: Host, edits: readonly FileEdit[]): void {
  const converted = edits.filter(
    ({ before, after }) => before?.content.includes("\r\n") === false && after?.content.includes("\r\n"),
  );
  if (converted.length === 0) return;
  warn(host, {
    message: `the patch puts CRLF line ends into ${converted.map(({ path }) => path).join(", ")}`,
    hint: "If you did not mean that, run `vendeps undo`, save with LF, and make the patch again.",
  });
}

/** The usual advice is `vendeps add`, whose sync would replace the edits. */
function withWayToAddImports(error: unknown, { name }: ModuleSpec): unknown {
  if (!(error instanceof VendepsError) || error.code !== "package") return error;
  return new VendepsError("package", error.message, {
    at: error.at,
    problems: error.problems.map(({ message, at }) => ({ message, at })),
    hint: `The edits are still in place. For new imports, run \`vendeps patch ${name} --no-sync\`, then \`vendeps tidy\`.`,
    cause: error,
  });
}
