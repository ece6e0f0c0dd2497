// Recorded public data, which is not part of this repository. CONTRIBUTING.md says what it is.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { test } from "vitest";

export const RECORDED = resolve("../shared/data");

/** A test that reads that data. It is skipped only where the whole folder is absent, and then says so. */
export function recordedTest(name, body) {
  test(name, ({ skip }) => {
    skip(!existsSync(RECORDED), `${RECORDED} is absent`);
    return body();
  });
}
