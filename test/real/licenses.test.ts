import { readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import addFormats from "ajv-formats";
import { expect, test } from "vitest";
import { cliIn, isolatedEnv } from "../support/cli.js";
import { scratchFolder, writeFiles } from "../support/folders.js";
import { licenseOf, licenseText } from "../support/licenses.js";
import { sbomScenario } from "../support/scenarios/sbom.js";
import { copyCorpus, go, PROXY_URL } from "./support/corpus.js";

/** Prints, as JSON, the licences that pkg.go.dev's scanner finds in each file. */
const SCANNER = `package main

import (
	"encoding/json"
	"os"

	"github.com/google/licensecheck"
)

func main() {
	found := map[string][]string{}
	for _, path := range os.Args[1:] {
		text, err := os.ReadFile(path)
		if err != nil {
			panic(err)
		}
		found[path] = []string{}
		for _, match := range licensecheck.Scan(text).Match {
			found[path] = append(found[path], match.ID)
		}
	}
	json.NewEncoder(os.Stdout).Encode(found)
}
`;

async function secondOpinion(paths) {
  const folder = scratchFolder();
  writeFiles(folder, { "go.mod": "module example.com/scanner\n", "scanner.go": SCANNER });
  await go(folder, ["get", "github.com/google/licensecheck@v0.3.1"]);
  return JSON.parse(await go(folder, ["run", ".", ...paths]));
}

/** Validators of the two formats, from the published schemas as two Go SBOM tools ship them. */
async function schemaValidators() {
  const schemasOf = async (module) => {
    const { Dir } = JSON.parse(await go(scratchFolder(), ["mod", "download", "-json", module]));
    return (path) => JSON.parse(readFileSync(join(Dir, "schema", path), "utf8"));
  };
  const syft = await schemasOf("github.com/anchore/syft@v1.57.2");
  const cyclonedx = await schemasOf("github.com/CycloneDX/cyclonedx-go@v0.9.2");
  const ajv = addFormats(new Ajv({ strict: false, allErrors: true }));
  // ajv-formats knows only the ASCII forms, which are the stricter.
  ajv.addFormat("iri-reference", ajv.formats["uri-reference"]).addFormat("idn-email", ajv.formats.email);
  ajv.addSchema([cyclonedx("spdx.schema.json"), cyclonedx("jsf-0.82.schemax.json")]);
  return {
    spdx: ajv.compile(syft("spdx-json/spdx-schema-2.3.json")),
    cyclonedx: ajv.compile(cyclonedx("bom-1.6.schema.json")),
  };
}

async function expectValidBills(workspace) {
  for (const [format, validate] of Object.entries(await schemaValidators())) {
    const document = JSON.parse((await workspace.ok("licenses", "--format", format)).stdout);
    validate(document);
    expect(validate.errors, format).toBeNull();
    expect(validate({ ...document, misspelt: true }), format).toBe(false);
  }
}

test("the large corpus gets its licences, none of them wrong, valid SBOMs, and is one command from green", async () => {
  const root = scratchFolder();
  await copyCorpus("large", root);
  const workspace = cliIn(root, { ...isolatedEnv(scratchFolder()), GOPROXY: PROXY_URL });
  await workspace.ok("init");

  const { modules } = await workspace.json("licenses");
  const without = modules.filter(({ license }) => license === "unknown" || license === "missing");
  console.log(`Of ${modules.length} modules, these get no licence: ${without.map(({ module }) => module).join(", ")}`);
  expect(modules.length).toBeGreaterThan(100);
  expect(without.length / modules.length).toBeLessThanOrEqual(0.01);

  const named = modules.flatMap(({ module, files }) =>
    files
      .filter(({ license }) => license !== "unknown")
      .map(({ path, license }) => [join(root, "vendor", module, path), license.split(/ AND | OR /)]),
  );
  const opinion = await secondOpinion(named.map(([path]) => path));
  const disputed = named.filter(([path, ids]) => String(ids) !== String([...new Set(opinion[path])].sort()));
  console.log(`Of ${named.length} identified files, licensecheck disputes ${disputed.length}`);
  expect(disputed.map(([path, ids]) => [path, ids, opinion[path]])).toEqual([]);

  await expectValidBills(workspace);

  const commands = (await workspace.run("check")).stdout.match(/(?<=`vendeps )[^`]+/g);
  expect(commands).toHaveLength(1);
  await workspace.ok(...commands[0].split(" "));
  await workspace.ok("check");
});

test("LLVM's exception is known by its words", async () => {
  // Wine depends on GLib, whose copyright file quotes the exception.
  const debian = readFileSync("/usr/share/doc/libglib2.0-0/copyright", "utf8");
  const [exception] = /As an exception, if, as a result.*?Combined\s+Software\./s.exec(debian);
  const text = `${licenseText("Apache-2.0")}\n\n--- LLVM Exceptions to the Apache 2.0 License ---\n\n${exception}\n`;
  expect(await licenseOf(text)).toBe("Apache-2.0 WITH LLVM-exception");
  expect(await licenseOf(text.replace("may redistribute", "may not redistribute"))).toBe("unknown");
});

test("SBOMs with patches, forks, local folders and custom licences are valid", async () => {
  await expectValidBills(await sbomScenario());
});
