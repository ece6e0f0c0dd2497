import { VendepsError } from "../base/error.js";
import type { KnownSum } from "./fetcher.js";

/** Throws unless all the hashes are the same. `subject` is what they are hashes of. */
export function assertSumsAgree(subject: string, sums: readonly KnownSum[]): void {
  if (sums.every(({ sum }) => sum === sums[0]?.sum)) return;
  throw new VendepsError("checksum", `checksum mismatch: the recorded hashes of ${subject} disagree${table(sums)}`, {
    hint: "Find out which is right, and correct or delete the other. After a change of version, delete the old `sum`.",
  });
}

/** Throws unless what was `found` has the hash of every pin. */
export function assertKnownSum(subject: string, found: KnownSum, sums: readonly KnownSum[]): void {
  if (sums.every(({ sum }) => sum === found.sum)) return;
  const rows = table([...sums, found], (known) => (known === found ? "got      " : "expected "));
  throw new VendepsError("checksum", `checksum mismatch for ${subject}${rows}`, {
    hint:
      "The tag was moved or the download was tampered with, unless the version was changed and its hash was not. " +
      "Replace a recorded hash only once you trust the new content.",
  });
}

function table(sums: readonly KnownSum[], label: (known: KnownSum) => string = () => ""): string {
  return sums.map((known) => `\n  ${label(known)}${known.sum} from ${known.origin}`).join("");
}
