// What one snapshot vendors: its modules' records, and which files are whose.
import { unlessInvalid, VendepsError } from "../base/error.js";
import { parseDeps } from "../manifest/deps/parse.js";
import { DEPS_FILE, GO_KIND, type ModuleSpec } from "../manifest/deps/spec.js";
import { loadSettings } from "../manifest/load-workspace.js";
import { parseManifest } from "../manifest/record/file.js";
import type { ModuleRecord, VendorManifest } from "../manifest/record/record.js";
import { SETTINGS_FILE, type Settings } from "../manifest/settings/settings.js";
import { moduleKey } from "../plan/actions.js";
import { Layout, manifestPath } from "../plan/layout.js";
import { generatedPaths } from "../plan/state/module-files.js";
import type { Snapshot, StoredFile } from "./snapshot.js";

export interface VendoredTree {
  readonly snapshot: Snapshot;
  readonly folders: readonly string[];
  readonly layout: Layout;
  /** By module key. */
  readonly records: ReadonlyMap<string, ModuleRecord>;
  readonly specs: ReadonlyMap<string, ModuleSpec>;
  /** All in `folders`, from the workspace root. */
  readonly files: ReadonlyMap<string, StoredFile>;
  /** The modules' BUILD files, and what else is generated beside them. */
  readonly generated: ReadonlySet<string>;
  /** The content of each patch that a record names. */
  readonly patches: ReadonlyMap<string, Buffer>;
}

/** `name` says which snapshot it is. `today` are the settings to go by if its own cannot be read. */
export async function readVendoredTree(snapshot: Snapshot, name: string, today: Settings): Promise<VendoredTree> {
  const read = async (...paths: string[]) => snapshot.read(await snapshot.list(paths));
  const own = await read(SETTINGS_FILE, DEPS_FILE);
  const settings = unlessInvalid(() => loadSettings((path) => own.get(path))) ?? today;
  const specs = unlessInvalid(() => parseDeps(own.get(DEPS_FILE) ?? Buffer.alloc(0), settings)) ?? [];

  const { vendorDir } = settings;
  const [manifestFile, modulesTxt] = [manifestPath(vendorDir), `${vendorDir}/modules.txt`];
  const lists = await read(manifestFile, modulesTxt);
  const bytes = lists.get(manifestFile);
  const parsed = bytes ? parseManifest(bytes, manifestFile) : manifestOfGo(lists.get(modulesTxt)?.toString() ?? "");
  if (parsed === undefined) {
    const hint = "Run `vendeps tidy` there, or compare with another commit.";
    throw new VendepsError("workspace", `${manifestFile} cannot be read ${name}`, { hint });
  }
  const manifest = { ...parsed, folders: new Map([...parsed.folders, [GO_KIND, vendorDir]]) };
  const layout = Layout.recorded(manifest);
  const folders = [...manifest.folders.values()];
  return {
    snapshot,
    folders,
    layout,
    records: new Map(manifest.modules.map((record) => [moduleKey(record), record])),
    specs: new Map(specs.map((spec) => [moduleKey(spec), spec])),
    files: await snapshot.list(folders),
    generated: new Set(manifest.modules.flatMap((record) => [...generatedPaths(record, layout.folderOf(record))])),
    patches: await read(...specs.flatMap(({ patches }) => patches)),
  };
}

/** A tree of `go mod vendor` has only modules.txt: that before a move to vendeps, or that of a bot's pull request. */
function manifestOfGo(modulesTxt: string): VendorManifest {
  const modules = modulesTxt.split(/^# /m).flatMap((block): ModuleRecord[] => {
    const [header = "", ...lines] = block.trim().split(/\r?\n/);
    const [name = "", version = "", , ...replacement] = header.split(" ");
    const packages = lines.filter((line) => !line.startsWith("#"));
    if (packages.length === 0) return [];
    const record = {
      kind: GO_KIND,
      name,
      version,
      replace: replacement.join("@") || undefined,
      packages: new Map(packages.map((path) => [path, { imports: [], testImports: [] }])),
    };
    return [{ ...UNRECORDED, ...record }];
  });
  return { format: undefined, folders: new Map(), outputs: [], modules };
}

const UNRECORDED = {
  sum: undefined,
  sourceDigest: undefined,
  digest: "",
  patchArgs: [],
  patches: [],
  patchDigest: undefined,
  selection: "",
  buildDigest: "",
  buildInputs: "",
  goVersion: undefined,
  directories: [],
  buildFolders: [],
  shadowed: [],
  executables: [],
  licenses: [],
} as const;
