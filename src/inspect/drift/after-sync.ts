// What a sync leaves for the user to decide. It follows deps.bzl and chooses no version, so it only warns.
import { type Host, warn } from "../../base/host.js";
import { DEPS_FILE } from "../../manifest/deps/spec.js";
import type { Workspace } from "../../manifest/workspace.js";
import type { VendorState } from "../../plan/state/vendor-state.js";
import { type Dispute, describeDispute, noteLastEdits } from "./last-edit.js";

const MOST_WARNINGS = 5;

/** `before` and `disputes` are as the sync found them. */
export function reportAfterSync(
  host: Host,
  workspace: Workspace,
  before: VendorState,
  disputes: readonly Dispute[],
  dryRun: boolean,
): void {
  const { size } = before.records;
  if (workspace.modules.length === 0 && size > 0 && !workspace.edits.has(DEPS_FILE)) {
    warn(host, {
      message: `${DEPS_FILE} lists no module, so a sync removes ${size > 1 ? `all ${size}` : "the one"} in ${before.folder}/`,
      at: { file: DEPS_FILE },
      hint: `If the file was emptied by mistake, restore it from version control and run \`vendeps sync\`.`,
    });
  }
  if (!dryRun) noteLastEdits(workspace.root, disputes);
  for (const dispute of disputes.slice(0, MOST_WARNINGS)) {
    const { message, at, hint } = describeDispute(dispute);
    warn(host, { message, at, hint });
  }
  if (disputes.length > MOST_WARNINGS) {
    const message = `go.mod and ${DEPS_FILE} disagree on ${disputes.length - MOST_WARNINGS} more`;
    warn(host, { message, hint: "Run `vendeps tidy`." });
  }
}
