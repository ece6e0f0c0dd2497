// Stores what lets the next command skip work. That only saves time, so a failure here fails nothing.
import { errorMessage } from "../base/error.js";
import type { Host } from "../base/host.js";
import type { Workspace } from "../manifest/workspace.js";
import { saveStamp } from "../plan/state/up-to-date-stamp.js";
import type { VendorState } from "../plan/state/vendor-state.js";
import type { Context } from "./context.js";
import { lockTime } from "./transaction/lock.js";

export function saveStatIndex(host: Host, state: VendorState): void {
  tryToSave(host, () => state.index.save());
}

export function saveScans({ host, scans }: Context): void {
  tryToSave(host, () => scans.save());
}

/** Call it under the lock of a sync that found nothing to do. */
export function saveUpToDateStamp({ host, program }: Context, workspace: Workspace, state: VendorState): void {
  const { root, settings, modules, asked } = workspace;
  const looksElsewhere =
    modules.some(({ replace }) => replace?.type === "folder") ||
    [...settings.kinds.values()].some(({ commands }) => commands.sync);
  if (looksElsewhere || program === undefined) return;
  const stamp = { vendorDir: settings.vendorDir, modules: state.records.size };
  const inputs = { program, inputs: asked, outputs: [...state.searched, ...state.files.keys()] };
  tryToSave(host, () => saveStamp(root, stamp, inputs, lockTime(root)));
}

function tryToSave(host: Host, save: () => void): void {
  try {
    save();
  } catch (error) {
    host.report({ type: "detail", message: `the next command will be slower: ${errorMessage(error)}` });
  }
}
