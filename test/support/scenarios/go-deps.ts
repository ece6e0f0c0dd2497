import { goFile, goModule } from "../modules.js";
import { scenario } from "../scenario.js";

export const RULES = `bazel_dep(name = "rules_go", version = "0.62.0")
bazel_dep(name = "gazelle", version = "0.53.0")
`;
export const GO_DEPS = 'go_deps = use_extension("@gazelle//:extensions.bzl", "go_deps")\n';
export const FROM_FILE = 'go_deps.from_file(go_mod = "//:go.mod")\n';
export const VENDORED = 'vendored = use_extension("//vendor:repos.bzl", "vendored")\n';

export const COLOR = "lib.test/color";
export const COMMAND = "package main\n\nfunc main() {}\n";
export const color = (files = {}, version = "v1.0.0") =>
  goModule(`${COLOR}@${version}`, { "color.go": goFile("color"), ...files });
export const PATCH = "--- a/color.go\n+++ b/color.go\n@@ -1 +1,2 @@\n package color\n+// tinted\n";

/** A module whose packages, given by folder, are empty. Those in `programs` are `package main`. */
export function moduleWith(id, folders, programs = []) {
  const fileIn = (folder) => `${folder && `${folder}/`}p.go`;
  const files = [
    ...folders.map((folder) => [fileIn(folder), goFile("p")]),
    ...programs.map((folder) => [fileIn(folder), COMMAND]),
  ];
  return goModule(id, Object.fromEntries(files));
}

export const rule = (kind, name, deps, rest = "") =>
  `${kind}(name = "${name}", ${rest}deps = ${JSON.stringify(deps)})\n`;

/** A workspace on go_deps. go.mod requires `required`, and the proxy also has `others`. */
export function onGoDeps({
  tags = "",
  required = [color()],
  others = [],
  imports = [COLOR],
  build = "",
  files = {},
  folder = "",
} = {}) {
  const requires = required.map(({ path, version }) => `\nrequire ${path} ${version}\n`).join("");
  return scenario({
    modules: [...required, ...others],
    files: {
      "MODULE.bazel": `${RULES}\n${GO_DEPS}${FROM_FILE}${tags}`,
      "BUILD.bazel": build,
      [`${folder}go.mod`]: `module example.com/app\n\ngo 1.22\n${requires}`,
      [`${folder}go.sum`]: required.map(({ goSum }) => goSum).join(""),
      [`${folder}app.go`]: goFile("app", ...imports),
      ...files,
    },
  });
}

/** The findings of `check --strict`, each as "type: message". */
export async function findingsOf(project) {
  return (await project.json("check", "--strict")).findings.map(({ type, message }) => `${type}: ${message}`);
}

/** The strings in the calls of that name on that variable. */
export function namesIn(project, call, variable) {
  const calls = project.read("MODULE.bazel").matchAll(new RegExp(`${call}\\(\\s*${variable}\\b([^)]*)\\)`, "g"));
  return [...calls].flatMap(([, names]) => [...names.matchAll(/"(\w+)"/g)].map(([, name]) => name));
}
