// A small network on loopback, on which the go command and vendeps are given the same task under the same variables.
import { execFile } from "node:child_process";
import { chmodSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { filler, logOf, newSigner } from "../../fetch/support/log.js";
import { startTlsServer } from "../../fetch/support/tls.js";
import { startWebProxy } from "../../fetch/support/web-proxy.js";
import { cliPath, isolatedEnv } from "../../support/cli.js";
import { scratchFolder, writeFiles } from "../../support/folders.js";
import { goFile, goModule, proxyFiles } from "../../support/modules.js";

export const LIB = "modules.test/lib";
export const PRIVATE = "git.test/lib.git";
export const MODULES = ["v1.0.0", "v1.1.0"].map((version) => goModule(`${LIB}@${version}`, { "l.go": goFile("lib") }));
export const FILES = proxyFiles(MODULES);

/**
 * `lab.url` is an https server, which the name modules.test reaches too, through the web proxy that every other name
 * stops at. Its paths start with a route: a key of `lab.routes`, or a status to answer with.
 */
export async function startLab() {
  const folder = scratchFolder();
  const server = await startTlsServer((request, response) => {
    const [, route, ...rest] = decodeURIComponent(request.url.split("?")[0]).split("/");
    const send = (body, headers = {}) => response.writeHead(body === undefined ? 404 : 200, headers).end(body);
    if (Object.hasOwn(lab.routes, route)) lab.routes[route]({ path: rest.join("/"), request, response, send });
    else response.writeHead(Number(route) || 404).end();
  });
  const gate = await startWebProxy({ "modules.test:443": server.port });
  const host = new URL(server.url).host;
  const signer = newSigner(`${host}/db`);
  const lab = {
    ...server,
    host,
    key: signer.key,
    logWith: (records) => logOf(signer, records),
    log: logOf(signer, [...filler(3), ...MODULES.map(({ goSum }) => goSum)]),
    routes: { proxy: ({ path, send }) => send(FILES[path]), db: ({ path, send }) => send(lab.log.get(path)) },
    /** Writes a file that both programs may be pointed at, and returns its path. */
    file(name, content) {
      writeFiles(folder, { [name]: content });
      chmodSync(join(folder, name), 0o755);
      return join(folder, name);
    },
    folder,
    /** The variables for a git repository of PRIVATE, with the tag v1.0.0, and a later commit on topic/faster. */
    async repository(goLine = "1.21") {
      const schemes = ["https", "http", "git", "ssh", "git+ssh"].map((scheme) => `insteadOf = ${scheme}://git.test/\n`);
      const config = `[user]\nname = t\nemail = t@git.test\n[url "${pathToFileURL(folder)}/"]\n${schemes.join("")}`;
      const env = { GIT_CONFIG_GLOBAL: lab.file("gitconfig", config), GOPRIVATE: "git.test" };
      writeFiles(join(folder, "lib"), { "go.mod": `module ${PRIVATE}\n\ngo ${goLine}\n`, "l.go": goFile("lib") });
      const script = `git init -qb main && git add . && git commit -qm one && git tag v1.0.0 &&
        git checkout -qb topic/faster && git commit -qm two --allow-empty && git checkout -q main && ln -s lib ../lib.git`;
      await promisify(execFile)("sh", ["-c", script], { cwd: join(folder, "lib"), env: { ...shared, ...env } });
      return env;
    },
    users: { go: user("go"), vendeps: user("vendeps") },
  };
  const shared = {
    PATH: process.env.PATH,
    GOPROXY: `${server.url}/proxy`,
    GOFLAGS: "-modcacherw",
    GOTOOLCHAIN: "local",
    GIT_CONFIG_NOSYSTEM: "1",
    HTTPS_PROXY: gate.url,
    HTTP_PROXY: gate.url,
    SSL_CERT_FILE: lab.file("authority/ours.pem", server.certificate),
  };

  /** Each call gets `query` into a new project on one machine. It resolves to the new go.sum, or else to "fails". */
  function user(program) {
    const home = join(folder, program);
    const root = join(home, "project");
    return async ({ query = LIB, goSum = "", ...variables }) => {
      rmSync(root, { force: true, recursive: true });
      mkdirSync(root, { recursive: true });
      writeFiles(root, { "go.mod": "module app.test\n\ngo 1.22\n", "go.sum": goSum, "deps.bzl": "go = []\n" });
      const env = { ...isolatedEnv(home), ...shared, ...variables };
      const [file, ...args] = program === "go" ? ["go", "get", query] : [process.execPath, cliPath(), "add", query];
      const { code = 0, stderr } = await promisify(execFile)(file, args, { cwd: root, env }).catch((error) => error);
      const isRefusal = code === (program === "go" ? 1 : 2) && !stderr.includes("this is a bug");
      return {
        outcome: code === 0 ? readFileSync(join(root, "go.sum"), "utf8") : isRefusal ? "fails" : stderr,
        stderr,
      };
    };
  }
  return lab;
}
