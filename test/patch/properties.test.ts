import fc from "fast-check";
import { expect, test } from "vitest";
import { VendepsError } from "../../src/base/error.js";
import { writePatch } from "../../src/patch/write-patch.js";
import { testHost } from "../support/host.js";
import { editsBetween, moduleFiles, patched, withoutModes } from "../support/patches.js";

const RUNS = { seed: 20, numRuns: 400 };

test("a written patch turns the old files into the new, at any -p", async () => {
  const host = testHost();
  const property = fc.asyncProperty(moduleFiles, moduleFiles, fc.nat(2), async (old, after, strip) => {
    const before = withoutModes(old);
    const edits = editsBetween(before, after);
    fc.pre(edits.length > 0);
    expect(await patched(host, before, writePatch(edits, strip), [`-p${strip}`])).toEqual(after);
  });
  await fc.assert(property, RUNS);
  expect(host.events).toEqual([]);
});

test("a file that changes throughout is replaced whole", async () => {
  const numbered = (word) => Array.from({ length: 4000 }, (_, line) => `${word} ${line}`).join("\n");
  const [before, after] = [{ x: numbered("old") }, { x: numbered("new") }];
  expect(await patched(testHost(), before, writePatch(editsBetween(before, after), 1))).toEqual(after);
});

test("a damaged patch applies or is refused, and never crashes", async () => {
  const host = testHost();
  const noise = fc.oneof(
    fc.string({ unit: "binary-ascii", maxLength: 8 }),
    fc.constantFrom(
      ...["diff --git ", 'diff --git "a', "diff --git a/x b/y", "--- ", "+++ ", "--- /dev/null", "+++ /dev/null"],
      ...["@@ -0,0 +0,0 @@", "@@ -1 +1 @@", "@@ -999999999,0 +1 @@", "@@ -1,999999999 +1,999999999 @@", "\\", "\r"],
      ...["rename from x", "rename to ", "copy from ..", "copy to y", "new file mode x", "deleted file mode 100644"],
      ...["new mode 9", "index ", "Index: x", "-- ", "", "\xff\xfe", '+++ "\\777"', "--- \t", "+++ a\xe2\x80\xa8b"],
    ),
  );
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.array(noise, { maxLength: 2 })), { maxLength: 4 });
  const outcomes = new Set();
  const property = fc.asyncProperty(moduleFiles, moduleFiles, damage, async (old, after, cuts) => {
    const before = withoutModes(old);
    const lines = writePatch(editsBetween(before, after), 1).toString("latin1").split("\n");
    for (const [place, count, added] of cuts) lines.splice(place % (lines.length || 1), count, ...added);
    const error = await patched(host, before, lines.join("\n")).then(
      () => undefined,
      (thrown) => thrown,
    );
    if (error !== undefined) expect(error).toBeInstanceOf(VendepsError);
    outcomes.add(error?.code);
  });
  await fc.assert(property, { ...RUNS, numRuns: 2000 });
  expect(outcomes).toEqual(new Set([undefined, "patch"]));
});
