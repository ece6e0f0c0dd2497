// Carries over where a module's files come from: its version, or an archive or folder in its place.
import { joinPath } from "../base/slash-path.js";
import { checkMajorVersion, checkModulePath, splitMajor } from "../go/module-path.js";
import { compareVersions, isCanonicalVersion } from "../go/version.js";
import { DEPS_FILE, formatReplacement, type Replacement } from "../manifest/deps/spec.js";
import { UNAVAILABLE, unlessFails } from "../resolve/attempt.js";
import { requestedVersion } from "../resolve/versions/query.js";
import type { Carrier } from "./carrier.js";
import type { Declaration } from "./declarations.js";

/** For `go_deps.module` and `go_repository`. As under go_deps, the highest version wins. */
export async function carryVersion(carrier: Carrier, declaration: Declaration, path: string): Promise<void> {
  const { notes } = declaration;
  const [sum, fork, folder] = ["sum", "replace", "local_path"].map((name) => declaration.string(name));
  declaration.take("indirect");
  const revision = declaration.string("commit") ?? declaration.string("tag");
  const version = declaration.string("version") ?? (revision && (await versionAt(carrier, fork ?? path, revision)));
  const isValid = version && isCanonicalVersion(version) && !checkMajorVersion(fork ?? path, version);
  const current = carrier.versions.get(path);
  if (checkModulePath(path) || (!isValid && (version || revision))) {
    const hint = `Run \`vendeps add ${path}@VERSION\`, and delete this call.`;
    notes.left(`no proxy has ${version ?? revision ?? "this module"}`, hint);
  } else if (folder !== undefined) {
    const isInside = /^(?!\/|[A-Za-z]:)/.test(folder) && carrier.workspace.read(joinPath(folder, "go.mod"));
    if (isInside)
      replaceWith(
        carrier,
        declaration,
        path,
        { type: "folder", folder: folder.replace(/^(?!\.\.?\/)/, "./") },
        version,
      );
    else
      notes.left(
        `${folder} is no Go module in the workspace`,
        `Write replace = "./FOLDER" in the module's entry in ${DEPS_FILE}.`,
      );
  } else if (!version) {
    await carryArchive(carrier, declaration, path);
  } else if (fork !== undefined) {
    replaceWith(carrier, declaration, path, { type: "fork", path: fork, version }, version);
  } else if (current !== undefined && compareVersions(version, current) <= 0) {
    const where = carrier.context.project?.requirements.get(path)?.file ?? DEPS_FILE;
    notes.needless(version, `${where} has ${version === current ? "it too" : current}`);
  } else {
    if (current !== undefined) carrier.targets.push({ path, version, reason: `as in ${notes.at.file}` });
    carrier.setVersion(path, version, sum);
    carrier.entryOf(path);
    notes.carried(version);
  }
}

const FORGE_ARCHIVE =
  /^https:\/\/(?:codeload\.)?(github\.com\/[^/]+\/[^/]+)\/(?:archive|zip|tar\.gz)\/(?:refs\/(?:tags|heads)\/)?(.+?)(?:\.tar\.gz|\.zip)?$/;

/** An archive can be carried over when it is a proxy's zip, or a revision on GitHub that a proxy serves as a module. */
export async function carryArchive(carrier: Carrier, declaration: Declaration, path: string): Promise<void> {
  const urls = declaration.strings("urls");
  const prefix = declaration.string("strip_prefix") ?? "";
  for (const name of ["sha256", "type"]) declaration.take(name);
  const [, zipPath, zipVersion] = /^([^@]+)@(v[^/]+)\/?$/.exec(prefix) ?? [];
  const [, repository, revision] = urls.map((url) => FORGE_ARCHIVE.exec(url)).find(Boolean) ?? [];
  const inRepository = repository && joinPath(repository, prefix.split("/").slice(1).filter(Boolean).join("/"));
  const major = path.startsWith("gopkg.in/") ? "" : path.slice(splitMajor(path).prefix.length);
  const fork = zipPath ?? (inRepository && (inRepository.endsWith(major) ? inRepository : inRepository + major));
  const version = fork && (await versionAt(carrier, fork, zipVersion ?? revision ?? ""));
  if (fork && version) {
    replaceWith(carrier, declaration, path, { type: "fork", path: fork, version }, version);
  } else {
    const hint = `Write replace = "FORK@VERSION" or replace = "./FOLDER" in the module's entry in ${DEPS_FILE}, and delete this.`;
    declaration.notes.left("no proxy serves its archive as a module", hint);
  }
}

function versionAt({ context }: Carrier, path: string, revision: string): Promise<string | undefined> {
  return unlessFails([...UNAVAILABLE, "usage", "resolve"], () => requestedVersion(context, path, revision));
}

function replaceWith(
  carrier: Carrier,
  { notes }: Declaration,
  path: string,
  replacement: Replacement,
  version?: string,
) {
  if (!carrier.versions.has(path)) {
    const fits = version !== undefined && !checkMajorVersion(path, version);
    carrier.setVersion(path, fits ? version : `v${/[./]v(\d+)$/.exec(path)?.[1] ?? 0}.0.0`, undefined);
  }
  const isItself =
    replacement.type === "fork" && replacement.path === path && replacement.version === carrier.versions.get(path);
  const entry = carrier.entryOf(path);
  if (!isItself) entry?.replace(path, replacement);
  notes.carried(isItself ? replacement.version : `replace = "${formatReplacement(replacement)}"`);
}
