// go.mod, go.sum and go.work as people save them.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { scenario } from "../../support/scenario.js";
import { appFiles, goModText, initialized, library, versionsIn } from "../../support/scenarios/go-project.js";

const [old, latest, b] = [
  library("a@v1.0.0"),
  library("a@v1.1.0", { imports: ["b"], requires: ["b@v1.0.0"], go: "1.23.0" }),
  library("b@v1.0.0"),
];

/** The files before and after an update. Only the lines that stay may be respaced. */
function goFiles(isUpdated, respace) {
  const go = isUpdated ? "1.23.0" : "1.22";
  const requires = isUpdated ? ["a@v1.1.0", "b@v1.0.0?"] : ["a@v1.0.0"];
  return {
    "go.work": `// Café.\n${respace(`go ${go}\n\nuse .\n`)}`,
    "go.mod": `// 日本語\n${goModText("app", requires, { go }).replace(/^(module|go|require example.com\/a) .*\n/gm, respace)}`,
    "go.sum": isUpdated ? old.goSum + latest.goSum + b.goSum : old.goSum,
  };
}

const same = (text) => text;
const windows = (text) => text.replaceAll("\n", "\r\n");

test.each([
  ["a byte-order mark", (text) => `\ufeff${text}`],
  ["CRLF", windows],
  ["no final newline", (text) => text.trimEnd()],
  ["UTF-16", (text) => Buffer.from(`\ufeff${windows(text)}`, "utf16le")],
  ["tabs", same, (text) => text.replaceAll(" ", "\t")],
  ["trailing spaces", same, (text) => text.replace(/(?<=\S)$/gm, "  ")],
])("files with %s are read, and an edit keeps that form", async (_, save, respace = same) => {
  const saved = (isUpdated) => Object.entries(goFiles(isUpdated, respace)).map(([file, text]) => [file, save(text)]);
  const project = await initialized([old, latest, b], { ...appFiles(["a"]), ...Object.fromEntries(saved(false)) });
  await project.ok("update");
  expect(versionsIn(project)).toEqual(["a@v1.1.0", "b@v1.0.0"]);
  for (const [file, content] of saved(true)) {
    expect(readFileSync(project.path(file), "latin1")).toBe(Buffer.from(content).toString("latin1"));
  }
});

test.each([
  ["go.mod", Buffer.from("module example.com/app\n// Café\n", "latin1"), /go\.mod:2: .*legacy code page/],
  ["go.mod", "module example.com/app\n<<<<<<< HEAD\n", /go\.mod:2: this is a merge-conflict marker/],
  ["go.mod", "module example.com/app\nrequire https://example.com/a v1.0.0\n", /go\.mod:2.*URL.* example\.com\/a/s],
  ["go.sum", `${old.goSum}=======\n`, /go\.sum:3: .*merge-conflict marker\n.*`vendeps tidy`/],
  ["go.work", "", /go\.work uses no module/],
  ["go.work", "go 1.22\nuses .\n", /go\.work:2: unknown directive "uses"/],
])("a broken %s is refused with the cause: %#", async (file, content, message) => {
  const files = { ...appFiles(["a"], ["a@v1.0.0"]), [file]: content };
  const project = await scenario({ modules: [old], files });
  expect(await project.run("init")).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  expect(project.exists("deps.bzl")).toBe(false);
});
