// Proxies, checksum databases, credentials and private modules: `vendeps add` must end as `go get` does.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { serve } from "../fetch/support/fetcher.js";
import { filler } from "../fetch/support/log.js";
import { startSocksProxy } from "../fetch/support/web-proxy.js";
import { writeFiles } from "../support/folders.js";
import { FILES, LIB, MODULES, PRIVATE, startLab } from "./support/network-lab.js";

const [WORKS, FAILS] = ["works", "fails"];
const [, LATEST] = MODULES;
const PINNED = `${LIB}@v1.1.0`;
const BASIC = `Basic ${btoa("ann:secret")}`;
const WRONG_SUMS = LATEST.goSum.replaceAll(/h1:\S+/g, MODULES[0].sum);

/** Each row has a name, how the last step ends, and a function that gives each step's variables. */
function compare(title, rows) {
  describe(title, () => {
    test.each(rows)("%s: %s", async (_, expected, setUp) => {
      const lab = await startLab();
      let go;
      for (const step of [await setUp(lab)].flat()) {
        const variables = typeof step === "function" ? step() : step;
        let vendeps;
        [go, vendeps] = await Promise.all([lab.users.go(variables), lab.users.vendeps(variables)]);
        expect(vendeps.outcome, `${go.stderr}\n${vendeps.stderr}`).toBe(go.outcome);
      }
      expect(go.outcome.includes(" h1:") ? WORKS : go.outcome, go.stderr).toBe(expected);
    });
  });
}

/** In `list`, each "~" stands for the server. */
const via =
  (list, more = {}) =>
  (lab) => ({ GOPROXY: list.replaceAll("~", lab.url), ...more });
const route =
  (handler, more = {}) =>
  (lab) => {
    lab.routes.odd = handler;
    return { GOPROXY: `${lab.url}/odd`, ...more };
  };
const redirects = (count) =>
  route(({ path, request, response, send }) => {
    const made = Number(request.url.split("?")[1] ?? 0);
    return made < count ? response.writeHead(302, { location: `/odd/${path}?${made + 1}` }).end() : send(FILES[path]);
  });
const replacing = (ending, body, more?) =>
  route(({ path, send }) => send(path.endsWith(ending) ? body : FILES[path]), more);
const inFolder = (lab, files) => {
  writeFiles(join(lab.folder, "mirror"), files);
  return pathToFileURL(join(lab.folder, "mirror")).href;
};

compare("GOPROXY", [
  ["past 404 and 410", WORKS, via("~/404,~/410,~/proxy")],
  ["only 404 and 410", FAILS, via("~/404,~/410")],
  ["403 before a comma", FAILS, via("~/403,~/proxy")],
  ["501 before a comma", FAILS, via("~/501,~/proxy")],
  ["403 before a bar", WORKS, via("~/403|~/proxy")],
  ["an unreachable proxy before a bar", WORKS, via("https://unknown.test|~/proxy")],
  ["a bare host", WORKS, via("modules.test/proxy/")],
  ["a folder without file://", FAILS, (lab) => ({ GOPROXY: new URL(inFolder(lab, FILES)).pathname })],
  ["a folder", WORKS, (lab) => ({ GOPROXY: inFolder(lab, FILES) })],
  ["a missing folder, then a server", WORKS, via("file:///no/such/folder,~/proxy")],
  ["no entries", FAILS, via(",")],
  ["off", FAILS, via("off,~/proxy")],
  ["off, with the version cached", WORKS, () => [{}, { GOPROXY: "off", query: PINNED }]],
  ["nine redirects", WORKS, redirects(9)],
  ["ten redirects", FAILS, redirects(10)],
  [
    "a redirect to http",
    FAILS,
    async (lab) => {
      const plain = await serve(FILES);
      return route(({ path, response }) => response.writeHead(302, { location: `${plain.url}/${path}` }).end())(lab);
    },
  ],
  [
    "gzip",
    WORKS,
    route(({ path, send }) => send(FILES[path] && gzipSync(FILES[path]), { "content-encoding": "gzip" })),
  ],
  ["long headers", WORKS, route(({ path, send }) => send(FILES[path], { "set-cookie": "a".repeat(40_000) }))],
  ["a list with dates and other lines", WORKS, replacing("list", "v1.0.0 2020-01-01T00:00:00Z\r\nmain\n\nv1.1.0 x\n")],
  ["an .info that is no JSON", FAILS, replacing(".info", "words", { query: PINNED })],
  ["an .info of another version", FAILS, replacing(".info", '{"Version":"v1.0.0"}', { query: PINNED })],
  ["a zip that is none", FAILS, replacing(".zip", "words")],
  ["a missing zip", FAILS, replacing(".zip", undefined)],
  [
    "403 for the paths that are no module",
    WORKS,
    route(({ path, send, response }) => (FILES[path] ? send(FILES[path]) : response.writeHead(403).end())),
  ],
]);

const socks = (scheme, login) => async (lab) => {
  const { address } = await startSocksProxy({ "modules.test:443": lab.port }, "ann:secret");
  return { GOPROXY: "https://modules.test/proxy", HTTPS_PROXY: `${scheme}://${login}@${address}` };
};

compare("web proxies and certificates", [
  ["socks5", WORKS, socks("socks5", "ann:secret")],
  ["socks5h", WORKS, socks("socks5h", "ann:secret")],
  ["socks5 with a wrong password", FAILS, socks("socks5", "ann:wrong")],
  [
    "a web proxy that is reached by https",
    WORKS,
    async (lab) => {
      lab.routes[""] = ({ path, send }) => send(FILES[path.replace("plain.test/", "")]);
      return { GOPROXY: "http://plain.test", HTTP_PROXY: lab.url };
    },
  ],
  ["an unknown authority", FAILS, () => ({ SSL_CERT_FILE: "" })],
  ["SSL_CERT_DIR", WORKS, (lab) => ({ SSL_CERT_FILE: "", SSL_CERT_DIR: `/no/such/folder:${lab.folder}/authority` })],
  [
    "SSL_CERT_DIR beside a missing file",
    WORKS,
    (lab) => ({ SSL_CERT_FILE: "/no/such/file", SSL_CERT_DIR: `${lab.folder}/authority` }),
  ],
]);

/** The proxy answers `status` to anyone but ann. `more` gives further variables. */
const guarded =
  (more, status = 401) =>
  (lab) => ({
    ...route(({ path, request, response, send }) =>
      request.headers.authorization === BASIC ? send(FILES[path]) : response.writeHead(status).end(),
    )(lab),
    ...more(lab),
  });
const netrc = (lab, text = "machine HOST login ann password secret") => ({
  NETRC: lab.file("netrc", text.replaceAll("HOST", lab.host)),
});
const script = (lab, body) =>
  lab.file("auth", `#!/bin/sh\ngrant() { printf '%s\\n\\nAuthorization: %s\\n\\n' "$1" "$2"; }\n${body}\n`);
const granting = (lab, header = BASIC) => script(lab, `grant ${lab.url} '${header}'`);
const gitStore = (lab, login) => {
  const store = lab.file("store", `https://${login}@${lab.host}\n`);
  return {
    GOAUTH: `git ${lab.folder}`,
    GIT_CONFIG_GLOBAL: lab.file("config", `[credential]\nhelper = store --file ${store}\n`),
  };
};
const inUrl = (lab, login) => ({ GOPROXY: `https://${login}@${lab.host}/odd` });

compare("credentials", [
  ["none", FAILS, guarded(() => ({ NETRC: "/no/such/file" }))],
  ["in the URL", WORKS, guarded((lab) => inUrl(lab, "ann:secret"))],
  ["netrc", WORKS, guarded(netrc)],
  ["a wrong password in the URL, and netrc", FAILS, guarded((lab) => ({ ...netrc(lab), ...inUrl(lab, "ann:wrong") }))],
  [
    "netrc with the longest path",
    WORKS,
    guarded((lab) => netrc(lab, "machine HOST login a password b\nmachine HOST/odd/ login ann password secret")),
  ],
  [
    "netrc with a machine twice",
    FAILS,
    guarded((lab) => netrc(lab, "machine HOST login a password b\nmachine HOST login ann password secret")),
  ],
  ["netrc without the port", FAILS, guarded((lab) => netrc(lab, "machine 127.0.0.1 login ann password secret"))],
  ["netrc's default", FAILS, guarded((lab) => netrc(lab, "default login ann password secret"))],
  ["a netrc that is a folder", WORKS, (lab) => ({ NETRC: lab.folder })],
  ["GOAUTH=off", FAILS, guarded((lab) => ({ ...netrc(lab), GOAUTH: "off" }))],
  ["off among others", FAILS, () => ({ GOAUTH: "off; netrc" })],
  ["an empty entry", FAILS, () => ({ GOAUTH: "netrc;" })],
  ["a command", WORKS, guarded((lab) => ({ GOAUTH: granting(lab) }))],
  ["a command with a wrong token", FAILS, guarded((lab) => ({ GOAUTH: granting(lab, "Bearer no") }))],
  [
    "a command with quoted arguments",
    WORKS,
    guarded((lab) => ({ GOAUTH: `${script(lab, 'grant "$1" "$2"')} ${lab.url}/odd "${BASIC}"` })),
  ],
  [
    "a command that reads the refusal",
    WORKS,
    guarded((lab) => ({ GOAUTH: script(lab, `grep -q '^HTTP/1.1 404 Not Found$' && grant "$1" '${BASIC}'`) }), 404),
  ],
  [
    "a command with malformed output",
    FAILS,
    guarded((lab) => ({ GOAUTH: script(lab, `grant ${lab.url} '${BASIC}'; echo more`) })),
  ],
  ["a missing command, then netrc", WORKS, guarded((lab) => ({ ...netrc(lab), GOAUTH: "no-such-program; netrc" }))],
  [
    "a wrong command before netrc",
    FAILS,
    guarded((lab) => ({ ...netrc(lab), GOAUTH: `${granting(lab, "no")}; netrc` })),
  ],
  ["git", WORKS, guarded((lab) => gitStore(lab, "ann:secret"))],
  ["git with a wrong password", FAILS, guarded((lab) => gitStore(lab, "ann:wrong"))],
  ["git without a folder", FAILS, () => ({ GOAUTH: "git" })],
  ["git with a relative folder", FAILS, () => ({ GOAUTH: "git ." })],
]);

/** The proxy `odd` answers `status` for the database, and passes requests on if that is 200. */
const database =
  (list, status, more = {}) =>
  (lab) => {
    lab.routes.odd = ({ path, response, send }) => {
      const [, rest] = path.split(`sumdb/${lab.host}/db/`);
      if (rest === undefined) return send(FILES[path]);
      return status === 200 ? send(rest === "supported" ? "" : lab.log.get(rest)) : response.writeHead(status).end();
    };
    if (status === 200) delete lab.routes.db;
    return { GOSUMDB: lab.key, ...via(list, more)(lab) };
  };
const lying =
  (more = {}, record = WRONG_SUMS) =>
  (lab) => {
    lab.log = lab.logWith([record]);
    return { GOSUMDB: lab.key, ...more };
  };

compare("GOSUMDB", [
  ["through a proxy", WORKS, database("~/odd", 200)],
  ["directly, after a proxy's 404", WORKS, database("~/odd", 404)],
  ["a proxy's 403 before a comma", FAILS, database("~/odd,~/proxy", 403)],
  ["a proxy's 403 before a bar", WORKS, database("~/403|~/odd", 200)],
  ["a proxy's 403 before a bar, and a 404", FAILS, database("~/odd|~/proxy", 403)],
  ["a proxy's 403, with go.sum", WORKS, database("~/odd", 403, { goSum: LATEST.goSum, query: PINNED })],
  ["a proxy's 403, with GOINSECURE", FAILS, database("~/odd", 403, { GOINSECURE: "modules.test" })],
  ["at its own URL", WORKS, (lab) => ({ ...database("~/odd", 403)(lab), GOSUMDB: `${lab.key} ${lab.url}/db` })],
  ["from the cache", WORKS, (lab) => [{ GOSUMDB: lab.key }, { GOSUMDB: `${lab.key} ${lab.url}/403`, query: PINNED }]],
  [
    "a folder that offers it, and is empty",
    FAILS,
    (lab) => ({
      GOSUMDB: lab.key,
      GOPROXY: `${inFolder(lab, { [`sumdb/${lab.host}/db/supported`]: "" })},${lab.url}/proxy`,
    }),
  ],
  ["another hash", FAILS, lying()],
  ["another hash of the zip alone", FAILS, lying({}, LATEST.goSum.replace(LATEST.sum, MODULES[0].sum))],
  ["no record", FAILS, lying({}, filler(1)[0])],
  [
    "another module's record",
    FAILS,
    (lab) => {
      lab.routes.db = ({ path, send }) => send(path.startsWith("lookup") ? lab.log.reply(0) : lab.log.get(path));
      return { GOSUMDB: lab.key };
    },
  ],
  ["another hash, with GONOSUMDB", WORKS, lying({ GONOSUMDB: "other.test,*/l*" })],
  ["another hash, with GOPRIVATE", WORKS, lying({ GOPRIVATE: "modules.test", GONOPROXY: "none" })],
  [
    "a fork",
    FAILS,
    (lab) => [
      { GOSUMDB: lab.key },
      () => {
        lab.log = lab.logWith([...filler(6, "other"), MODULES[0].goSum]);
        return { GOSUMDB: lab.key, query: `${LIB}@v1.0.0` };
      },
    ],
  ],
  ["a key that is none", FAILS, () => ({ GOSUMDB: "sum.test" })],
  ["another hash in go.sum", FAILS, () => ({ goSum: WRONG_SUMS })],
]);

const repository =
  (query, more = {}, goLine?) =>
  async (lab) => ({
    ...(await lab.repository(goLine)),
    query: PRIVATE + query,
    ...more,
  });
/** The module's own page sends go to the guarded proxy. */
const importPage = (more) => (lab) => {
  lab.routes.lib = ({ send }) => send(`<meta name="go-import" content="${LIB} mod ${lab.url}/odd">`);
  return { ...guarded(more)(lab), GOPROXY: "direct" };
};

compare("direct", [
  ["the latest tag, under GOPROXY=off", WORKS, repository("", { GOPROXY: "off" })],
  ["a branch with a slash", WORKS, repository("@topic/faster")],
  [
    "a commit",
    WORKS,
    async (lab) => {
      const env = await lab.repository();
      const commit = execFileSync("git", ["rev-parse", "topic/faster"], {
        cwd: join(lab.folder, "lib"),
        encoding: "utf8",
      });
      return { ...env, query: `${PRIVATE}@${commit.trim()}` };
    },
  ],
  ["an unknown branch", FAILS, repository("@topic/slower")],
  ["after a proxy's 404", WORKS, (lab) => repository("", { GOPRIVATE: "", GOPROXY: `${lab.url}/404,direct` })(lab)],
  [
    "without a tag, after a proxy's 404",
    WORKS,
    async (lab) => {
      const env = await repository("", { GOPRIVATE: "", GOPROXY: `${lab.url}/404,direct` })(lab);
      execFileSync("git", ["tag", "--delete", "v1.0.0"], { cwd: join(lab.folder, "lib") });
      return env;
    },
  ],
  ["forbidden by GOVCS", FAILS, repository("", { GOVCS: "*:off" })],
  ["a newer Go than any at hand", FAILS, repository("", {}, "1.999")],
  ["a go-import page, with netrc", WORKS, importPage(netrc)],
  ["a go-import page, without credentials", FAILS, importPage(() => ({}))],
]);
