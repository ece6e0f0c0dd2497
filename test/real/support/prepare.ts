// Gets ahead of time the large downloads that the real tests would wait for. `.ci/run` runs this beside `npm test`.
import { BAZEL_VERSIONS, condaPrefix, NODE_VERSIONS, WINDOWS_NODE } from "./conda.js";
import { corpusPackages, projectFolder } from "./corpus.js";
import { gazelleBinary } from "./gazelle.js";

async function fromConda() {
  for (const version of BAZEL_VERSIONS) await condaPrefix(`bazel=${version}`);
  for (const version of NODE_VERSIONS) await condaPrefix(`nodejs=${version}`);
  for (const spec of [WINDOWS_NODE, ["pre-commit"], ["actionlint"]]) await condaPrefix(...spec);
}

async function fromGo() {
  for (const name of ["small", "medium", "large"]) await projectFolder(name, corpusPackages(name));
  await gazelleBinary();
}

await Promise.all([fromConda(), fromGo()]);
