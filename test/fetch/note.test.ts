import fc from "fast-check";
import { expect, test } from "vitest";
import { BadProof, openNote, openTreeHead, parseVerifierKey } from "../../src/fetch/sumdb/note.js";
import { newSigner } from "./support/log.js";

const signer = newSigner();
const verifier = parseVerifierKey(signer.key);
const RUNS = { seed: 5, numRuns: 300 };
const ROOT = Buffer.alloc(32, 7).toString("base64");
const texts = fc.array(fc.string({ unit: "grapheme" }), { minLength: 1 }).map((lines) => `${lines.join("\n")}\n`);

function opened(note) {
  try {
    return openNote(note, verifier);
  } catch (error) {
    if (error instanceof BadProof) return undefined;
    throw error;
  }
}

test("any signed text comes back, among other people's signatures", () => {
  const strangers = [newSigner("witness.test"), newSigner()];
  const property = fc.property(texts, fc.shuffledSubarray([signer, ...strangers]), (text, signers) => {
    const note = `${text}\n${signers.map(({ line }) => line(text)).join("")}`;
    expect(opened(note)).toBe(signers.includes(signer) ? text : undefined);
  });
  fc.assert(property, RUNS);
});

test("no edit of a note goes unnoticed", () => {
  const property = fc.property(
    texts,
    fc.nat(),
    fc.nat(3),
    fc.string({ unit: "binary", maxLength: 3 }),
    (text, place, cut, added) => {
      const note = signer.note(text);
      const at = place % (note.length + 1);
      const edited = note.slice(0, at) + added + note.slice(at + cut);
      expect(opened(edited)).toBe(edited === note ? text : undefined);
    },
  );
  fc.assert(property, RUNS);
});

test("arbitrary text is refused, never a crash", () => {
  const pieces = fc.oneof(fc.constantFrom("\n", "\n\n", "— ", "sum.test ", "+", ROOT, signer.line("x\n")), fc.string());
  const property = fc.property(fc.array(pieces), (parts) => {
    expect([undefined, "x\n"]).toContain(opened(parts.join("")));
    expect(parseVerifierKey(parts.join(""))).toBeUndefined();
  });
  fc.assert(property, RUNS);
});

test("tree heads round-trip, whatever lines follow", () => {
  const roots = fc.uint8Array({ minLength: 32, maxLength: 32 }).map((bytes) => Buffer.from(bytes));
  const property = fc.property(fc.maxSafeNat(), roots, texts, (size, root, more) => {
    const note = signer.note(`go.sum database tree\n${size}\n${root.toString("base64")}\n${more}`);
    expect(openTreeHead(note, verifier)).toEqual({ size, root, note });
  });
  fc.assert(property, RUNS);
});

test.each([`-1\n${ROOT}`, `01\n${ROOT}`, `9007199254740992\n${ROOT}`, "1\nAAAA", `1\n${ROOT}!`])(
  "%j is no tree head, even when signed",
  (body) => {
    expect(() => openTreeHead(signer.note(`go.sum database tree\n${body}\n`), verifier)).toThrow(BadProof);
  },
);

test("a wrong signature of the known key is not excused by a right one", () => {
  expect(opened(`a\n\n${signer.line("a\n")}${signer.line("b\n")}`)).toBeUndefined();
});

test("a key must fit its name and id", () => {
  expect(verifier.name).toBe("sum.test");
  expect(parseVerifierKey(signer.key.replace("sum.test", "sun.test"))).toBeUndefined();
});
