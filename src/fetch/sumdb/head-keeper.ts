// Keeps the largest tree head ever seen, and accepts another only if one of the two trees extends the other. A
// database that shows different people different logs is caught as soon as their heads meet.
import { VendepsError } from "../../base/error.js";
import { readIfPresent, writeAtomically } from "../../base/files.js";
import { type Host, warn } from "../../base/host.js";
import { BadProof, openTreeHead, type TreeHead, type Verifier } from "./note.js";
import type { ProvenTree } from "./tiles.js";

/** Returns a function that takes in a signed head, and gives one that is at least as large, to prove records by. */
export function headKeeper(
  host: Host,
  file: string,
  verifier: Verifier,
  treeOf: (head: TreeHead) => ProvenTree,
): (offered: TreeHead) => Promise<TreeHead> {
  let lastRead: { readonly note: string; readonly head: TreeHead | undefined } | undefined;

  function stored(): TreeHead | undefined {
    const note = readIfPresent(file)?.toString();
    if (note === undefined) return undefined;
    if (lastRead?.note !== note) lastRead = { note, head: openStored(note) };
    return lastRead.head;
  }

  function openStored(note: string): TreeHead | undefined {
    try {
      return openTreeHead(note, verifier);
    } catch (error) {
      if (!(error instanceof BadProof)) throw error;
      warn(host, {
        message: `${file} is damaged, so earlier answers of ${verifier.name} cannot be compared with new ones`,
      });
      return undefined;
    }
  }

  async function expectExtension(smaller: TreeHead, larger: TreeHead): Promise<void> {
    if (smaller.size === 0) return;
    const root = smaller.size === larger.size ? larger.root : await treeOf(larger)([0, smaller.size]);
    if (root.equals(smaller.root)) return;
    const notes = [smaller, larger].map(({ note }) => note.trimEnd().replace(/^(?=.)/gm, "  ")).join("\n\n");
    throw new VendepsError(
      "checksum",
      `the checksum database ${verifier.name} has forked: it signed two trees, and neither extends the other\n${notes}`,
      { hint: `Report both notes to whoever runs it. If it was rebuilt on purpose, delete ${file}.` },
    );
  }

  return async (offered) => {
    // The file may change during each wait, by another lookup or another process.
    for (let known = stored(); ; known = stored()) {
      if (known && known.size >= offered.size) {
        await expectExtension(offered, known);
        return known;
      }
      // A first head is kept only once its tiles are seen to exist, since every later lookup depends on them.
      await (known ? expectExtension(known, offered) : treeOf(offered)([0, offered.size]));
      if (stored() === known) {
        writeAtomically(file, offered.note);
        return offered;
      }
    }
  };
}
