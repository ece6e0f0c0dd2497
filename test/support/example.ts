import { readdirSync, readFileSync } from "node:fs";
import { listFiles } from "./folders.js";
import { goModule } from "./modules.js";

/** The modules in example/modules, each under the repository's licence. */
export function exampleModules() {
  return readdirSync("example/modules").map((id) => {
    const folder = `example/modules/${id}`;
    const files = Object.fromEntries(listFiles(folder).map((path) => [path, readFileSync(`${folder}/${path}`)]));
    return goModule(`example.com/${id}`, { LICENSE: readFileSync("LICENSE"), ...files });
  });
}
