// The vendeps.toml that `init` writes, from the defaults in the global file.
import { basename, join } from "node:path";
import { VendepsError } from "../../base/error.js";
import { readIfPresent, statIfPresent } from "../../base/files.js";
import { type Host, warn } from "../../base/host.js";
import { withoutCredentials } from "../../base/redact.js";
import { liesIn, ownedPlaces } from "../places.js";
import type { Edits } from "../workspace.js";
import { type GlobalConfig, readGlobalConfig, resolveGlobalPath } from "./global-config.js";
import { SETTING_KEYS } from "./parse.js";
import { SETTINGS_FILE } from "./settings.js";
import { formatKey } from "./toml-file.js";
import type { Key } from "./toml-parse.js";
import { isTable, printTable } from "./toml-print.js";

const TEMPLATE_FOLDER = "tools/vendeps";
const SPARE_TEMPLATE_FOLDER = "vendeps_templates";

/** The well-known licences that ask for no more than keeping their notices. */
const PERMISSIVE_LICENSES = [
  "0BSD",
  "Apache-2.0",
  "BlueOak-1.0.0",
  "BSD-1-Clause",
  "BSD-2-Clause",
  "BSD-2-Clause-Views",
  "BSD-3-Clause",
  "BSL-1.0",
  "CC0-1.0",
  "ISC",
  "MIT",
  "MIT-0",
  "NCSA",
  "PostgreSQL",
  "Unicode-3.0",
  "Unicode-DFS-2016",
  "Unlicense",
  "UPL-1.0",
  "X11",
  "Zlib",
];

/** vendeps.toml and the templates that it names. Nothing when the workspace has a vendeps.toml, and no file is replaced. */
export function initialFiles(host: Host, root: string): Edits {
  const edits = new Map<string, Buffer>();
  if (statIfPresent(join(root, SETTINGS_FILE))) return edits;
  const config = readGlobalConfig(host);
  const { file, defaults } = config;
  const copy = templateCopier(host, root, config, edits);
  const copied = (value: unknown): Record<string, unknown> => Object.fromEntries(Object.entries(value ?? {}));

  const sources = defaults.sources.map(([pattern, source]) => {
    if (withoutCredentials(source) !== source) {
      const message = `the credentials of ${formatKey(["sources", pattern])} were left out of ${SETTINGS_FILE}`;
      warn(host, { message, hint: "Put them in your netrc file." });
    }
    return [pattern, withoutCredentials(source)];
  });
  const templates = [...defaults.templates].flatMap(([output, template]) => {
    if (!statIfPresent(join(root, output))) return [[output, copy(["init", "templates", output], template)]];
    warn(host, { message: `${output} exists, so the global file's template for it was left out` });
    return [];
  });
  const kinds = [...defaults.kinds].map(([name, { buildTemplate }]) => {
    const kind = copied(file.root.get("kinds").get(name).value);
    if (buildTemplate !== undefined) kind.build_template = copy(["kinds", name, "build_template"], buildTemplate);
    return [name, kind];
  });

  const values = Object.fromEntries(SETTING_KEYS.map((key) => [key, file.root.get(key).value]));
  for (const [key, entries] of Object.entries({ sources, templates, kinds })) {
    values[key] = entries.length > 0 ? Object.fromEntries(entries) : undefined;
  }
  return edits.set(SETTINGS_FILE, Buffer.from(settingsText(values)));
}

function settingsText({ tests = false, licenses = {}, ...values }: Record<string, unknown>): string {
  const paragraphs = [
    "# Settings for vendeps. `vendeps config` prints all that are in force.",
    `# Whether vendored packages get their tests too.\ntests = ${tests}`,
    printTable(values).trim(),
    "# The licences that `vendeps check` accepts. `vendeps licenses --accept` adds to them.\n" +
      printTable({ allow: PERMISSIVE_LICENSES, ...(isTable(licenses) ? licenses : {}) }, ["licenses"]).trim(),
  ];
  return `${paragraphs.filter((paragraph) => paragraph !== "").join("\n\n")}\n`;
}

/** The returned function puts a template of the global file among `edits`, under a name that is free, and returns it. */
function templateCopier(host: Host, root: string, { file, defaults }: GlobalConfig, edits: Map<string, Buffer>) {
  const isTaken = ownedPlaces(defaults).some(
    ({ path }) => liesIn(TEMPLATE_FOLDER, path) || liesIn(path, TEMPLATE_FOLDER),
  );
  const isBlocked = ["tools", TEMPLATE_FOLDER].some((path) => statIfPresent(join(root, path))?.isDirectory() === false);
  const folder = isTaken || isBlocked ? SPARE_TEMPLATE_FOLDER : TEMPLATE_FOLDER;
  return (key: Key, template: string): string => {
    const source = resolveGlobalPath(host, file, template);
    const content = readIfPresent(source);
    if (content === undefined) {
      throw new VendepsError("settings", `${formatKey(key)} names ${source}, which does not exist`, {
        at: { file: file.name, line: file.lineOf(key) },
        hint: "Give the template's path from the folder of the global file.",
      });
    }
    // Bazel would take a copy that is named BUILD for a package of its own.
    const name = basename(source).replace(/^BUILD(?:\.bazel)?$/i, "$&.tmpl");
    for (let attempt = 1; ; attempt++) {
      const path = `${folder}/${attempt === 1 ? "" : `${attempt}.`}${name}`;
      const stats = statIfPresent(join(root, path));
      if (stats === undefined && !edits.has(path)) edits.set(path, content);
      const there = stats?.isFile() ? readIfPresent(join(root, path)) : edits.get(path);
      if (there?.equals(content)) return path;
    }
  };
}
