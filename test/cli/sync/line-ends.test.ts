// A clone with core.autocrlf has CRLF in every text file outside the folders that vendeps marks.
import { cpSync } from "node:fs";
import { expect, test } from "vitest";
import { fixedLineEnds } from "../../../src/plan/fixed-line-ends.js";
import { scratchFolder, writeFiles } from "../../support/folders.js";
import { scenario } from "../../support/scenario.js";

/** It has a patch, a build_file, a template, a custom kind and a local replacement, and the last release synced it. */
async function released() {
  const workspace = await scenario();
  cpSync("test/fixtures/format-1/workspace", workspace.root, { recursive: true });
  workspace.env.GOPROXY = `file://${workspace.path("proxy")}`;
  const edited = "vendor/example.com/greeting/greeting.go";
  workspace.write({ [edited]: workspace.read(edited).replace("// Ours.\n", "") });
  return workspace;
}

function convert(workspace) {
  const own = workspace.list().filter((path) => !/^(vendor|third_party|proxy)\//.test(path));
  workspace.write(Object.fromEntries(own.map((path) => [path, workspace.read(path).replace(/\r?\n/g, "\r\n")])));
}

test("a converted clone passes check, before and after the first sync, and syncs to the same bytes", async () => {
  const [plain, converted] = [await released(), await released()];
  convert(converted);
  await converted.ok("check");
  for (const workspace of [plain, converted]) await workspace.ok("sync", "--no-cache");
  expect(converted.snapshot("vendor")).toEqual(plain.snapshot("vendor"));
  convert(plain);
  await plain.ok("check");
  await plain.ok("verify");
  expect(await plain.json("status")).toMatchObject({ upToDate: true });
});

test("a local file keeps its CRLF only while .gitattributes fixes them", async () => {
  const workspace = await released();
  workspace.write({ "lib/run.sh": "one\r\n", ".gitattributes": "*.sh -text\n" });
  await workspace.ok("sync");
  expect(workspace.read("vendor/example.com/lib/run.sh")).toBe("one\r\n");
  workspace.remove(".gitattributes");
  await workspace.ok("sync");
  expect(workspace.read("vendor/example.com/lib/run.sh")).toBe("one\n");
});

test("the nearest and last attribute decides", () => {
  const root = scratchFolder();
  writeFiles(root, {
    ".gitattributes":
      '\ufeff# *.go binary\r\n* text=auto\r\n*.bat eol=crlf\r\n/lib/data/** -text\r\n"a b.txt" binary\r\n',
    "lib/data/.gitattributes": "*.md text\n",
  });
  const names = ["x.go", "sub/run.bat", "data/deep/x.txt", "data/x.md", "a b.txt", "sub/data/x.txt"];
  expect(names.filter(fixedLineEnds(root, `${root}/lib`))).toEqual(["sub/run.bat", "data/deep/x.txt", "a b.txt"]);
});
