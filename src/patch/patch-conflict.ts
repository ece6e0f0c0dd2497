// A conflict that is left for the user stands in the patch itself, as added lines with git's markers. So vendor/ stays
// a function of the committed files, and no sync can lose the patch's side.
import type { PatchFile } from "./patch-file.js";

export const CONFLICT_START = "<<<<<<< upstream";
export const CONFLICT_END = ">>>>>>> your patches";

/** The patch that brings in a conflict which no later patch takes away, and the line of its last marker. */
export function findPatchConflict(patches: readonly PatchFile[]): { file: string; line: number } | undefined {
  const markers = patches
    .filter(({ content }) => content.includes(CONFLICT_END))
    .flatMap(({ name, content }) =>
      [...content.toString("latin1").split("\n").entries()].flatMap(([index, text]) => {
        const mark = new RegExp(`^([-+]) ?${CONFLICT_END}\\r*$`).exec(text)?.[1];
        return mark ? { mark, at: { file: name, line: index + 1 } } : [];
      }),
    );
  const added = markers.filter(({ mark }) => mark === "+");
  return added.length * 2 === markers.length ? undefined : markers[0]?.at;
}
