import { join } from "node:path";

/** The workspace's private folder. */
export const STATE_FOLDER = ".vendeps";

export function statePath(root: string, ...names: string[]): string {
  return join(root, STATE_FOLDER, ...names);
}
