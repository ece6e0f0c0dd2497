import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";

/** Builds the program once per test run, in a folder of its own, so that runs never see a stale or half-made build. */
export default function setup() {
  const parent = resolve("node_modules/.cache");
  mkdirSync(parent, { recursive: true });
  const folder = mkdtempSync(join(parent, "vendeps-"));
  execFileSync(process.execPath, ["scripts/build.js", folder], { stdio: "inherit" });
  process.env.VENDEPS_TEST_BUILD = folder;
  return () => rmSync(folder, { recursive: true, force: true });
}
