// Debian's Bazel, set up to run offline with the stand-in for rules_go.
import { execFile } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { writeFiles } from "../../support/folders.js";
import { go } from "./corpus.js";

const STAND_IN = resolve("test/real/rules_go");
const DEBIAN = "/usr/share/bazel";

/**
 * Makes the workspace at `root` one that Bazel can build. Its repositories and outputs go to `home`. Call `shutdown`
 * when done.
 */
export async function bazelIn(root, home) {
  const repositories = {
    ...debianRepositories(home),
    io_bazel_rules_go: await standIn(join(home, "rules_go")),
  };
  const [goos, goarch] = (await go(home, ["env", "GOOS", "GOARCH"])).split("\n");
  writeFiles(root, {
    WORKSPACE: Object.entries(repositories)
      .map(([name, path]) => `local_repository(name = "${name}", path = "${path}")\n`)
      .join(""),
    ".bazelrc": `startup --output_user_root=${join(home, "output")} --max_idle_secs=300
build --experimental_repository_disable_download --spawn_strategy=sandboxed --nosandbox_debug --noshow_progress
build --define=goos=${goos} --define=goarch=${goarch}
test --test_output=errors
`,
  });
  const run = (...args) => runProgram("bazel", args, root);
  return {
    run,
    /** Like `run`, for a command that must succeed. */
    async ok(...args) {
      const result = await run(...args);
      if (result.code !== 0) throw new Error(`bazel ${args.join(" ")} failed:\n${result.stdout}${result.stderr}`);
      return result;
    },
    /** Runs a go_binary that was built, and resolves to what it printed. */
    async output(folder, name = folder.split("/").at(-1)) {
      const { code, stdout, stderr } = await runProgram(join(root, "bazel-bin", folder, `${name}_`, name), [], root);
      if (code !== 0) throw new Error(`${folder} exited with ${code}:\n${stdout}${stderr}`);
      return stdout + stderr;
    },
    shutdown: () => run("clean", "--expunge"),
  };
}

function runProgram(program, args, cwd) {
  return new Promise((done) =>
    execFile(program, args, { cwd, maxBuffer: 2 ** 30 }, (error, stdout, stderr) =>
      done({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    ),
  );
}

function debianRepositories(home) {
  // Debian's rules_cc loads a symbol that its Bazel lacks.
  const rulesCc = join(home, "rules_cc");
  cpSync(`${DEBIAN}/rules/cc`, rulesCc, { recursive: true, dereference: true });
  for (const file of ["cc_flags_supplier", "compiler_flag"].map((name) => `cc/private/rules_impl/${name}.bzl`)) {
    const text = readFileSync(join(rulesCc, file), "utf8");
    writeFiles(rulesCc, { [file]: text.replace(', "use_cpp_toolchain"', "").replace("use_cpp_toolchain()", "[]") });
  }
  writeFiles(home, {
    "rules_cc/WORKSPACE": "",
    "coverage/WORKSPACE": "",
    "coverage/BUILD": ["coverage_report_generator", "lcov_merger"]
      .map((name) => `filegroup(name = "${name}", visibility = ["//visibility:public"])\n`)
      .join(""),
  });
  return {
    platforms: `${DEBIAN}/tools/platforms`,
    bazel_skylib: `${DEBIAN}/tools/skylib`,
    rules_java: `${DEBIAN}/rules/java`,
    rules_proto: `${DEBIAN}/rules/proto`,
    rules_cc: rulesCc,
    remote_coverage_tools: join(home, "coverage"),
  };
}

async function standIn(folder) {
  const builder = join(STAND_IN, "builder");
  const goroot = (await go(builder, ["env", "GOROOT"])).trim();
  const archives = "{{if .Export}}packagefile {{.ImportPath}}={{.Export}}{{end}}";
  // Go 1.26 dropped windows/arm, which rules_go still has.
  const ports = [...(await go(builder, ["tool", "dist", "list"])).trim().split("\n"), "windows/arm"];
  const settings = ports
    .map((port) => port.split("/"))
    .flatMap(([goos, goarch]) => [{ goos }, { goarch }, { goos, goarch }])
    .map(
      (values) =>
        `config_setting(name = "${Object.values(values).join("_")}", define_values = ${JSON.stringify(values)})\n`,
    );
  writeFiles(folder, {
    WORKSPACE: "",
    "go/BUILD": 'exports_files(["builder", "standard.importcfg"])\n',
    "go/def.bzl": readFileSync(join(STAND_IN, "def.bzl")),
    "go/platform/BUILD": [...new Set(settings)].join(""),
    "go/standard.importcfg": await go(builder, ["list", "-export", "-f", archives, "std"]),
  });
  await go(builder, ["build", `-ldflags=-X main.goroot=${goroot}`, "-o", join(folder, "go/builder"), "."]);
  return folder;
}
