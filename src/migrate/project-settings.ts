// The tags that say where modules come from. Their settings must be in force before anything else is read or fetched.

import { posix } from "node:path";
import type { Host } from "../base/host.js";
import { withoutCredentials } from "../base/redact.js";
import { baseName, parentOf } from "../base/slash-path.js";
import { readGoEnv } from "../fetch/go-env.js";
import { parseGoMod } from "../go/mod-file.js";
import { repositoryNamesIn } from "../inspect/first-party/bazel-uses.js";
import { readBazelModule } from "../manifest/bazel-module/read.js";
import { GO_WORK_FILE, readText } from "../manifest/go-project.js";
import type { SettingsEditor } from "../manifest/settings/edit.js";
import { SETTINGS_FILE } from "../manifest/settings/settings.js";
import type { Workspace } from "../manifest/workspace.js";
import { fileOfLabel, parseLabel } from "../starlark/label.js";
import type { Declaration } from "./declarations.js";

type Read = Workspace["read"];

/** The file of the workspace that a label names. Undefined for one of another repository. */
export function ownFileOf(read: Read, text: string): string | undefined {
  const label = parseLabel(text, "");
  const ownNames = ["", ...readBazelModule(read).sources.flatMap(repositoryNamesIn)];
  return label && ownNames.includes(label.repository) ? fileOfLabel(label) : undefined;
}

export function carryFromFile(read: Read, settings: SettingsEditor, tag: Declaration): void {
  const label = tag.string("go_work") ?? tag.string("go_mod") ?? "";
  tag.take("fail_on_version_conflict");
  const file = ownFileOf(read, label);
  const present = settings.get(["go_mod"]);
  if (file === undefined || !/(?:^|\/)go\.(?:mod|work)$/.test(file) || read(file) === undefined) {
    const hint = `Commit that file, write go_mod = "PATH" in ${SETTINGS_FILE}, and delete this tag.`;
    tag.notes.left(`${label} is no go.mod or go.work in this workspace`, hint);
  } else if (typeof present === "string" && isUsedBy(read, present, file)) {
    tag.notes.carried(`the versions in ${file}, through ${present}`);
  } else if (typeof present === "string" && present !== file) {
    tag.notes.left(`${file} is a second Go project, beside ${present}`, hintToJoin(read, file, present));
  } else {
    // A go.work at the root would win otherwise, as it does for the go command.
    const isDefault = file === (read(GO_WORK_FILE) ? GO_WORK_FILE : "go.mod");
    if (!isDefault) settings.set(["go_mod"], file);
    tag.notes.carried(isDefault ? `the versions in ${file}` : `go_mod = "${file}" in ${SETTINGS_FILE}`);
  }
}

function isUsedBy(read: Read, workFile: string, file: string): boolean {
  const text = baseName(workFile) === GO_WORK_FILE ? readText({ read }, workFile) : undefined;
  const uses = text === undefined ? [] : parseGoMod(text, workFile, "work").uses;
  return uses.some((path) => posix.join(parentOf(workFile), path, "go.mod") === file);
}

/** `go work init` refuses to replace a go.work. */
function hintToJoin(read: Read, file: string, present: string): string {
  const workFile = [present, file, GO_WORK_FILE].find((one) => baseName(one) === GO_WORK_FILE && read(one));
  const join = workFile
    ? `Give ${workFile} a \`use\` line for each module of both`
    : `Run \`go work init ./${parentOf(file)} ./${parentOf(present)}\``;
  return `${join}, write go_mod = "${workFile ?? GO_WORK_FILE}" in ${SETTINGS_FILE}, and delete this tag.`;
}

/** `go_env` also serves the modules that go_deps fetches for rules_go, so a tag that has it stays. */
export function carryConfig(host: Host, settings: SettingsEditor, tag: Declaration): { isKept: boolean } {
  for (const name of ["check_direct_dependencies", "debug_mode"]) {
    if (tag.take(name) !== undefined) tag.notes.needless(name, "it concerns only go_deps's own messages");
  }
  const [value, inherited] = [tag.take("go_env"), tag.take("go_env_inherit")];
  const env = new Map<string, string>(
    value instanceof Map ? [...value].map(([name, text]) => [name, String(text)]) : [],
  );
  const proxy = env.get("GOPROXY")?.replace(/[,|](?:direct|off)$/, "") ?? "";
  // [sources] comes before GOPRIVATE, and knows no second choice.
  const isOneProxy = /^(?:https?|file):\/\/[^,|]+$/.test(proxy) && withoutCredentials(proxy) === proxy;
  if (
    isOneProxy &&
    !env.has("GOPRIVATE") &&
    !env.has("GONOPROXY") &&
    (settings.get(["sources", "*"]) ?? proxy) === proxy
  ) {
    settings.set(["sources", "*"], proxy);
    tag.notes.carried(`GOPROXY, as "*" under [sources] in ${SETTINGS_FILE}`);
    env.delete("GOPROXY");
  }
  const goEnv = readGoEnv(host);
  for (const [name, text] of env) {
    if (!/^GO(?:PROXY|PRIVATE|NOPROXY|SUMDB|NOSUMDB|INSECURE|AUTH|VCS)$/.test(name)) continue;
    const wanted = withoutCredentials(text);
    if (withoutCredentials(goEnv(name) ?? "") === wanted) {
      tag.notes.carried(`${name}, which Go's environment has here; set it wherever vendeps fetches modules`);
      continue;
    }
    // A variable of the process wins over what `go env -w` writes.
    const unset = host.env[name] ? `, and unset ${name} there` : "";
    const hint = `Run \`go env -w '${name}=${wanted.replaceAll("'", "'\\''")}'\` wherever vendeps fetches modules${unset}.`;
    tag.notes.left(`vendeps takes ${name} from Go's environment`, hint);
  }
  return { isKept: value !== undefined || inherited !== undefined };
}
