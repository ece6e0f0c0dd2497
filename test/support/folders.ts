import {
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";

/** An empty folder that is removed when the current test ends. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "vendeps-test-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Writes `{ path: content }` below `root`. */
export function writeFiles(root, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
}

/** Every file below `root`, sorted, without `.vendeps/` and `.git/`. */
export function listFiles(root, folder = "") {
  return readdirSync(join(root, folder), { withFileTypes: true })
    .filter((entry) => entry.name !== ".vendeps" && entry.name !== ".git")
    .flatMap((entry) => (entry.isDirectory() ? listFiles(root, `${folder}${entry.name}/`) : [folder + entry.name]))
    .sort();
}

/** `{ path: content }` for comparing trees byte for byte, with links and executable bits marked. */
export function snapshot(root) {
  return Object.fromEntries(
    listFiles(root).map((path) => {
      const stats = lstatSync(join(root, path));
      if (stats.isSymbolicLink()) return [path, `(link) ${readlinkSync(join(root, path))}`];
      return [path, (stats.mode & 0o100 ? "(executable) " : "") + readFileSync(join(root, path), "latin1")];
    }),
  );
}
