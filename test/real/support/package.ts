// The file that `npm pack` makes of this checkout, made once for all the tests of a run.
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { writeFiles } from "../../support/folders.js";

export async function packedFile() {
  const folder = join(process.env.VENDEPS_TEST_BUILD, "packed");
  mkdirSync(folder, { recursive: true });
  if (readdirSync(folder).length === 0) await promisify(execFile)("npm", ["pack", "--pack-destination", folder]);
  return join(folder, readdirSync(folder)[0]);
}

/** The packed file, as Bazel's `source.json` and `archive_override` name it. */
export async function packedSource() {
  const file = await packedFile();
  const integrity = `sha256-${createHash("sha256").update(readFileSync(file)).digest("base64")}`;
  return { url: pathToFileURL(file).href, integrity, strip_prefix: "package" };
}

/** Puts the packed file in the registry that `bazelIn` has in `home`. Resolves to the line for MODULE.bazel. */
export async function vendepsDependency(home) {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  writeFiles(join(home, "registry/modules/vendeps", version), {
    "MODULE.bazel": readFileSync("MODULE.bazel"),
    "source.json": JSON.stringify(await packedSource()),
  });
  return `bazel_dep(name = "vendeps", version = "${version}")\n`;
}
