import { expect, test } from "vitest";
import { appFiles, library } from "../support/scenarios/go-project.js";
import { vendorScenario } from "../support/vendored.js";

test("modules.txt gives the go line of a module without packages, and check takes it with or without", async () => {
  const modules = [
    library("used@v1.0.0", { requires: ["idle@v1.0.0"] }),
    library("idle@v1.0.0"),
    library("idle@v1.1.0"),
  ];
  const project = await vendorScenario({
    modules,
    files: {
      ...appFiles(["used"], ["idle@v1.1.0?", "used@v1.0.0"]),
      "go.sum": modules.map(({ goSum }) => goSum).join(""),
    },
  });
  await project.ok("init");
  const written = project.read("vendor/modules.txt");
  expect(written).toMatch(/^# example.com\/idle v1.1.0\n## explicit; go 1.22\n# example.com\/used/);
  await project.ok("check", "--strict");

  project.write({ "vendor/modules.txt": written.replace("; go 1.22", "") });
  await project.ok("check", "--strict");
  project.write({ "vendor/modules.txt": "" });
  await project.ok("sync", "--offline");
  expect(project.read("vendor/modules.txt")).toBe(written);
});
