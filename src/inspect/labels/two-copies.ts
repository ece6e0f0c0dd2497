// Finds programs that would link one package twice: from the vendor folder, and from go_deps or another Bazel module.
import { cached } from "../../base/cached.js";
import { joinPath } from "../../base/slash-path.js";
import { overriddenRepositories, readBazelModule } from "../../manifest/bazel-module/read.js";
import { GO_KIND } from "../../manifest/deps/spec.js";
import { resolvedLabel } from "../../manifest/resolved-labels.js";
import type { Workspace } from "../../manifest/workspace.js";
import { GO_MODULES_OF_RULES } from "../../repos/linked.js";
import { repositoryName } from "../../repos/names.js";
import { bodyOf, type FoundCall, isString, type ScannedFile, stringArgument } from "../../starlark/find-calls.js";
import { formatLabel, type Label, parseLabel } from "../../starlark/label.js";
import type { BazelFiles } from "../first-party/bazel-files.js";
import { placeOf } from "../first-party/bazel-uses.js";
import type { VendoredPackages } from "./wanted-repositories.js";

export interface Target {
  readonly label: string;
  readonly folder: string;
  readonly source: ScannedFile;
  readonly call: FoundCall;
}

export interface TwoCopies {
  readonly program: Target;
  readonly importPath: string;
  readonly module: string;
  /** What brings in the copy that is not vendored. */
  readonly cause: string;
}

/** What a target links directly. */
interface Linking {
  readonly targets: Target[];
  readonly vendored: string[];
  /** Import paths, each with its cause. */
  readonly outside: [string, string][];
}

const LINKING_ATTRIBUTE = /^(?:deps|embed|actual)$/;

/** One for each module. Only plain labels in `deps`, `embed` and `actual` are followed, so none is a guess. */
export function findTwoCopies(workspace: Workspace, bazel: BazelFiles, packages: VendoredPackages): TwoCopies[] {
  const graph = new LinkGraph(workspace, bazel, packages);
  const found = new Map<string, TwoCopies>();
  for (const program of graph.programs()) {
    const { vendored, outside } = graph.closureOf(program);
    for (const [importPath, cause] of outside) {
      const module = vendored.has(importPath) ? packages.get(importPath)?.module : undefined;
      if (module !== undefined && !found.has(module)) found.set(module, { program, importPath, module, cause });
    }
  }
  return [...found.values()];
}

class LinkGraph {
  private readonly targets = new Map<string, Target>();
  private readonly linkings = new Map<string, Linking>();
  private readonly overridden: ReadonlySet<string>;
  /** By repository and Bazel package, what [resolve] takes from there. */
  private readonly supplied = new Map<string, string>();
  /** By the file and offset of a rule, what rules_go links into it from outside. */
  private readonly implied = new Map<string, string[]>();

  constructor(
    private readonly workspace: Workspace,
    private readonly bazel: BazelFiles,
    private readonly packages: VendoredPackages,
  ) {
    this.overridden = overriddenRepositories(readBazelModule(workspace.read));
    for (const name of packages.keys()) {
      const label = parseLabel(resolvedLabel(workspace.settings, name) ?? "");
      if (label?.repository) this.supplied.set(`${label.repository}//${label.bazelPackage}`, name);
    }
    for (const { file, ruleStart, packages: linked } of bazel.links.filter(({ isGuess }) => !isGuess)) {
      const names = linked.filter(({ isInProgram }) => isInProgram).map(({ name }) => name);
      cached(this.implied, `${file} ${ruleStart}`, () => []).push(...names.filter((name) => this.isOutside(name)));
    }
  }

  programs(): Target[] {
    if (!this.mayLinkOutside()) return [];
    for (const [folder, { file }] of this.bazel.sources.buildFiles) {
      const source = this.bazel.sources.scan(file);
      for (const call of source.calls.filter(({ isOutermost }) => isOutermost)) {
        const target = stringArgument(call, "name");
        const label = target && formatLabel({ repository: "", bazelPackage: folder, target });
        if (label) this.targets.set(label, { label, folder, source, call });
      }
    }
    return [...this.targets.values()].filter(({ call }) => /^(?:go_binary|go_test|nogo)$/.test(call.name));
  }

  /** The walk is spared where nothing at all comes from outside, as in most workspaces. */
  private mayLinkOutside(): boolean {
    const linking: Linking = { targets: [], vendored: [], outside: [] };
    for (const label of this.bazel.labels) {
      if (label.repository !== "" && LINKING_ATTRIBUTE.test(label.attribute ?? "")) this.follow(label, linking);
    }
    const names = [...[...this.implied.values()].flat(), ...linking.outside.map(([name]) => name)];
    return this.supplied.size > 0 || names.some((name) => this.packages.has(name));
  }

  closureOf(program: Target): { vendored: Set<string>; outside: Map<string, string> } {
    const [reached, vendored, outside] = [new Set([program]), new Set<string>(), new Map<string, string>()];
    for (const target of reached) {
      const linking = this.linkingOf(target);
      for (const other of linking.targets) reached.add(other);
      for (const name of linking.vendored) vendored.add(name);
      for (const [name, cause] of linking.outside) if (!outside.has(name)) outside.set(name, cause);
    }
    const { settings } = this.workspace;
    const importsOf = (name: string) => this.packages.get(name)?.imports ?? [];
    const suppliers = new Map<string, string>();
    for (const name of vendored) {
      const label = resolvedLabel(settings, name);
      if (label === undefined) for (const other of importsOf(name)) vendored.add(other);
      else suppliers.set(name, label);
    }
    for (const [name, label] of suppliers) if (vendored.delete(name) && label.startsWith("@")) outside.set(name, label);
    // What comes from elsewhere takes its imports from go_deps, as far as `override_repo` leaves them there.
    for (const [name, cause] of outside) {
      for (const other of importsOf(name)) if (!outside.has(other) && this.isOutside(other)) outside.set(other, cause);
    }
    return { vendored, outside };
  }

  private isOutside(importPath: string): boolean {
    return !this.overridden.has(repositoryName(this.packages.get(importPath)?.module ?? ""));
  }

  private linkingOf(target: Target): Linking {
    return cached(this.linkings, target.label, () => {
      const cause = `the ${target.call.name} ${target.label}`;
      const outside = (this.implied.get(`${target.source.file} ${target.call.start}`) ?? []).map(
        (name): [string, string] => [name, cause],
      );
      const linking: Linking = { targets: [], vendored: [], outside };
      const linked = target.call.arguments.filter(({ name }) => LINKING_ATTRIBUTE.test(name ?? ""));
      for (const token of linked.flatMap(({ tokens }) => tokens).filter(isString)) {
        const label = parseLabel(bodyOf(token), target.folder);
        if (label) this.follow(label, linking);
      }
      return linking;
    });
  }

  private follow(label: Label, linking: Linking): void {
    const { scope } = this.bazel;
    const { imported, dependencies } = readBazelModule(this.workspace.read);
    const repository = scope.ownNames.includes(label.repository) ? "" : label.repository;
    const place = placeOf({ ...label, repository }, scope);
    const text = formatLabel({ ...label, repository });
    if (place?.kind === GO_KIND) {
      const isServed = repository === "" || imported.get(repository)?.use.extension === "vendored";
      if (isServed || !this.isOutside(place.path)) linking.vendored.push(place.path);
      else if (this.bazel.declared.has(repository)) linking.outside.push([place.path, text]);
      return;
    }
    const supplied = this.supplied.get(`${repository}//${label.bazelPackage}`);
    if (supplied) linking.outside.push([supplied, text]);
    const own = this.targets.get(text);
    if (own) linking.targets.push(own);
    for (const [name, module] of GO_MODULES_OF_RULES) {
      const isRules =
        repository === (name === "rules_go" ? this.workspace.settings.rulesGo : dependencies.get(name)?.name);
      if (isRules) linking.outside.push([joinPath(module, label.bazelPackage), text]);
    }
  }
}
