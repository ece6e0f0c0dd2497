import { VendepsError } from "../base/error.js";
import type { Pin } from "./fetcher.js";

/** Throws unless all the hashes are the same. `subject` is what they are hashes of. */
export function expectPinsToAgree(subject: string, pins: readonly Pin[]): void {
  if (pins.every(({ sum }) => sum === pins[0]?.sum)) return;
  throw new VendepsError("checksum", `checksum mismatch: the recorded hashes of ${subject} disagree${table(pins)}`, {
    hint: "Find out which is right, and correct or delete the other. After a change of version, delete the old `sum`.",
  });
}

/** Throws unless what was `found` has the hash of every pin. */
export function expectPinned(subject: string, found: Pin, pins: readonly Pin[]): void {
  if (pins.every(({ sum }) => sum === found.sum)) return;
  const rows = table([...pins, found], (pin) => (pin === found ? "got      " : "expected "));
  throw new VendepsError("checksum", `checksum mismatch for ${subject}${rows}`, {
    hint:
      "The tag was moved or the download was tampered with, unless the version was changed and its hash was not. " +
      "Replace a recorded hash only once you trust the new content.",
  });
}

function table(pins: readonly Pin[], label: (pin: Pin) => string = () => ""): string {
  return pins.map((pin) => `\n  ${label(pin)}${pin.sum} from ${pin.origin}`).join("");
}
