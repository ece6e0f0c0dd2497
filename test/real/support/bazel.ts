// Real Bazel, set up to run offline: its registry is an empty folder, and each module is a stand-in.
import { execFile } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { writeFiles } from "../../support/folders.js";
import { basicModules, rulesGo } from "./bazel-modules.js";
import { condaPrefix } from "./conda.js";
import { go } from "./corpus.js";

/** Debian's release. It runs with WORKSPACE, and has the launcher that looks for `tools/bazel`. */
export const WORKSPACE_BAZEL = "4.2.3";

export const MODULE_FILE =
  'bazel_dep(name = "rules_cc", version = "0.1.5")\nbazel_dep(name = "rules_go", version = "0.62.0")\n';

/**
 * Makes the workspace at `root` one that Bazel can build. Its modules and outputs go to `home`. `modules` has more
 * stand-ins, or more files for one, by name. Call `shutdown` when done.
 */
export async function bazelIn(root, home, { version = "9.0.0", modules = {} } = {}) {
  const folderOf = (name) => join(home, "bazel-modules", name);
  const basic = { ...basicModules(Number.parseInt(version, 10)), rules_go: await rulesGo(folderOf("rules_go")) };
  const folders = Object.keys({ ...basic, ...modules }).map((name) => {
    const marks = { WORKSPACE: "", "MODULE.bazel": `module(name = "${name}")\n` };
    writeFiles(folderOf(name), { ...marks, ...basic[name], ...modules[name] });
    return [name, folderOf(name)];
  });
  const { program, env, files, options } =
    version === WORKSPACE_BAZEL ? underWorkspace(home, folders) : await underBzlmod(home, folders, version);
  const [goos, goarch] = (await go(home, ["env", "GOOS", "GOARCH"])).split("\n");
  const rc = `startup --output_base=${join(home, "output")} --max_idle_secs=300 --host_jvm_args=-XX:TieredStopAtLevel=1
build --spawn_strategy=sandboxed,local --noshow_progress --define=goos=${goos} --define=goarch=${goarch}
test --test_output=errors
${options.join("\n")}
`;
  const setUp = () => writeFiles(root, { ...files, ".bazelrc": rc });
  setUp();

  const runIn = (cwd, moreEnv, args) => runProgram(program, args, { cwd, env: { ...process.env, ...env, ...moreEnv } });
  const commands = (cwd, moreEnv) => ({
    run: (...args) => runIn(cwd, moreEnv, args),
    /** Like `run`, for a command that must succeed. */
    async ok(...args) {
      const result = await runIn(cwd, moreEnv, args);
      if (result.code !== 0) throw new Error(`bazel ${args.join(" ")} failed:\n${result.stdout}${result.stderr}`);
      return result;
    },
  });
  return {
    ...commands(root, {}),
    /** `run` and `ok` from a folder of the workspace, with more environment variables. */
    from: (folder, moreEnv) => commands(join(root, folder), moreEnv),
    /** Writes Bazel's files again, for a new project at `root`. That spares the start of a server. */
    setUp,
    /** Runs a go_binary that was built, and resolves to what it printed. */
    async output(folder, name = folder.split("/").at(-1)) {
      const built = join(root, "bazel-bin", folder, `${name}_`, name);
      const { code, stdout, stderr } = await runProgram(built, [], { cwd: root });
      if (code !== 0) throw new Error(`${folder} exited with ${code}:\n${stdout}${stderr}`);
      return stdout + stderr;
    },
    shutdown: () => runIn(root, {}, ["clean", "--expunge"]),
  };
}

function runProgram(program, args, options) {
  return new Promise((done) =>
    execFile(program, args, { ...options, maxBuffer: 2 ** 30 }, (error, stdout, stderr) =>
      done({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    ),
  );
}

async function underBzlmod(home, folders, version) {
  const prefix = await condaPrefix(`bazel=${version}`);
  mkdirSync(join(home, "registry"), { recursive: true });
  return {
    // The package's own `bazel` script splits arguments at spaces, and may start a new JVM for each command.
    program: join(prefix, "bin/bazel-real"),
    env: { JAVA_HOME: join(prefix, "lib/jvm") },
    files: { "MODULE.bazel": MODULE_FILE },
    options: [
      // Bazel's tools find conda's libraries by a relative path, so they must be unpacked below the prefix.
      `startup --output_user_root=${join(prefix, "share/bazel")}`,
      // The sandbox has a /tmp of its own, and the prefix, with Bazel's scripts for tests, may be below the real one.
      "build --sandbox_add_mount_pair=/tmp",
      `common --registry=${pathToFileURL(join(home, "registry"))} --lockfile_mode=off --check_direct_dependencies=off`,
      ...folders.map(([name, folder]) => `common --override_module=${name}=${folder}`),
      version.startsWith("7.") ? "common --noenable_workspace" : "",
    ],
  };
}

function underWorkspace(home, folders) {
  const { rules_go, rules_cc } = Object.fromEntries(folders);
  const repositories = { io_bazel_rules_go: rules_go, rules_cc, platforms: "/usr/share/bazel/tools/platforms" };
  const lines = Object.entries(repositories).map(
    ([name, path]) => `local_repository(name = "${name}", path = "${path}")\n`,
  );
  return {
    program: "bazel",
    files: { WORKSPACE: lines.join("") },
    options: [
      `startup --output_user_root=${join(home, "install")}`,
      "build --experimental_repository_disable_download",
    ],
  };
}
