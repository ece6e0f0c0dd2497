// The file that `npm pack` makes of this checkout, made once for all the tests of a run.
import { execFile } from "node:child_process";
import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";

export async function packedFile() {
  const folder = join(process.env.VENDEPS_TEST_BUILD, "packed");
  mkdirSync(folder, { recursive: true });
  if (readdirSync(folder).length === 0) await promisify(execFile)("npm", ["pack", "--pack-destination", folder]);
  return join(folder, readdirSync(folder)[0]);
}
