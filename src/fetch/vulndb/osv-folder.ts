// The other layout that govulncheck takes: a folder with no index, and an OSV entry in each file ID.json.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { errorMessage, VendepsError } from "../../base/error.js";
import { listIfReadable, readLimited, statIfPresent } from "../../base/files.js";
import { sortedUnique } from "../../base/order.js";
import { excerpt } from "../net/remote-text.js";
import { type Advisory, parseAdvisory } from "./entries.js";

/** Undefined unless `base` is such a folder. An empty one is not, so that a wrong path cannot pass an audit. */
export function readOsvFolder(base: URL): Advisory[] | undefined {
  if (base.protocol !== "file:") return undefined;
  const folder = fileURLToPath(base);
  if (statIfPresent(join(folder, "index"))?.isFile() === false) return undefined;
  const files = listIfReadable(folder).filter((entry) => !entry.isDirectory() && entry.name.endsWith(".json"));
  if (files.length === 0) return undefined;
  return sortedUnique(files.map(({ name }) => name)).map((name) => {
    const json = readLimited(join(folder, name)).toString();
    try {
      return parseAdvisory(json, name.slice(0, -".json".length));
    } catch (error) {
      throw new VendepsError("network", `${join(folder, name)} is malformed: ${excerpt(errorMessage(error))}`, {
        hint: "In a GOVULNDB folder without an index, each .json file is an OSV entry, named after its id. Nothing was audited.",
      });
    }
  });
}
