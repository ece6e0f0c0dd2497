// Finds each place in src/ whose text names a command, and builds a program that prints which place a command came from.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { build } from "esbuild";
import { parseAst } from "vitest/node";
import { listFiles } from "./folders.js";

/** A program and its arguments, unlike a field with its value, or a line of go.mod or go.work. */
const PROGRAM = "(?!(?:module|use|replace) )[a-z]+ [^=]";

/** The backtick that opens a command. Computed text within a sentence may be one too. */
const COMMAND = {
  Literal: new RegExp(`\`(?=${PROGRAM})`, "g"),
  TemplateElement: new RegExp(String.raw`\\\`(?=${PROGRAM})|(?<= )\\\`(?=\$\{)`, "g"),
};

/** Stands before a command in the marked program's output. The number is an index into `SITES`. */
export const MARK = /⟦(\d+)⟧/g;

function* nodesIn(node) {
  if (node === null || typeof node !== "object" || node.type === "ImportDeclaration") return;
  yield node;
  for (const child of Object.values(node)) yield* nodesIn(child);
}

function parsed(file) {
  const text = readFileSync(`src/${file}`, "utf8");
  const { body } = parseAst(text, { lang: "ts" });
  const constants = body
    .flatMap((statement) => (statement.declaration ?? statement).declarations ?? [])
    .filter(({ init }) => init?.type === "Literal" && init.raw.match(COMMAND.Literal));
  const imported = body.flatMap(({ specifiers = [] }) => specifiers.map(({ local }) => local.name));
  return { file, text, body, constants, imported };
}

/** A constant's text is put where it is used, so that each finding which shares it is a site of its own. */
function stringsOf({ text, body, constants, imported }, sources) {
  const shared = sources.flatMap((source) => source.constants).filter(({ id }) => imported.includes(id.name));
  const definitions = constants.flatMap(({ id, init }) => [id, init]);
  return [...nodesIn(body)]
    .filter((node) => !definitions.includes(node))
    .flatMap(({ type, name, value, start, end }) => {
      const constant = type === "Identifier" && [...constants, ...shared].find(({ id }) => id.name === name);
      if (constant) return { start, end, raw: constant.init.raw, pattern: COMMAND.Literal };
      const isString = type === "TemplateElement" || (type === "Literal" && typeof value === "string");
      return isString ? { start, end, raw: text.slice(start, end), pattern: COMMAND[type] } : [];
    })
    .sort((a, b) => a.start - b.start);
}

function markSources() {
  const sources = listFiles("src").map(parsed);
  const sites = [];
  const texts = new Map();
  for (const source of sources) {
    const { file, text } = source;
    let [marked, done] = ["", 0];
    for (const { start, end, raw, pattern } of stringsOf(source, sources)) {
      marked += text.slice(done, start);
      marked += raw.replace(pattern, (backtick, offset) => {
        const [command] = raw.slice(offset + backtick.length).split(/\\?`/);
        const line = text.slice(0, start).split("\n").length;
        return `⟦${sites.push({ file, line, command }) - 1}⟧${backtick}`;
      });
      done = end;
    }
    texts.set(resolve("src", file), marked + text.slice(done));
  }
  return { sites, texts };
}

const { sites, texts } = markSources();

/** `{ file, line, command }` for each command in a text. `command` is as the source has it, up to its first `${`. */
export const SITES = sites;

/** Resolves to `runCli` and `processHost` of the marked program. */
export async function markedProgram(name) {
  const outfile = join(process.env.VENDEPS_TEST_BUILD, `${name}.cjs`);
  const contents = 'export * from "./cli/run-cli.ts"; export * from "./cli/process-host.ts";';
  const marks = {
    name: "marks",
    setup: (plugin) =>
      plugin.onLoad({ filter: /\.ts$/ }, ({ path }) =>
        texts.has(path) ? { contents: texts.get(path), loader: "ts" } : undefined,
      ),
  };
  await build({
    stdin: { contents, resolveDir: "src" },
    outfile,
    bundle: true,
    platform: "node",
    define: { VENDEPS_VERSION: JSON.stringify("0.0.0") },
    logOverride: { "direct-eval": "silent" },
    plugins: [marks],
  });
  return createRequire(import.meta.url)(outfile);
}
