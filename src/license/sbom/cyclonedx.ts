// A bill of materials as CycloneDX 1.6 JSON.
import { isUtf8 } from "node:buffer";
import { printExpression } from "../expression.js";
import {
  type Component,
  contentUrn,
  hexOfSum,
  type NamedContent,
  packageUrl,
  type Sbom,
  SUM_MEANING,
  timestamp,
} from "./sbom.js";

/** Unlike every component's id, it holds no "/". */
const WORKSPACE_REF = "workspace";

export function cycloneDxDocument(sbom: Sbom, toolVersion: string): object {
  const content = {
    version: 1,
    metadata: {
      timestamp: timestamp(sbom.created),
      tools: { components: [{ type: "application", name: "vendeps", version: toolVersion }] },
      component: { type: "application", "bom-ref": WORKSPACE_REF, name: sbom.name },
    },
    components: sbom.components.map(describeComponent),
    dependencies: [
      { ref: WORKSPACE_REF, dependsOn: sbom.dependsOn },
      ...sbom.components.map(({ id, dependsOn }) => ({ ref: id, dependsOn })),
    ],
  };
  return { bomFormat: "CycloneDX", specVersion: "1.6", serialNumber: contentUrn(content), ...content };
}

function describeComponent(component: Component): object {
  const { id, name, version, replace, source, sum, license, patches } = component;
  const properties = {
    "vendeps:folder": id,
    "vendeps:digest": component.digest,
    "vendeps:sum": sum,
    "vendeps:hash-meaning": sum && SUM_MEANING,
    "vendeps:replace": replace,
  };
  const pedigree = {
    ancestors:
      replace === undefined ? undefined : [{ type: "library", name, version, purl: packageUrl(name, version) }],
    patches: patches.length > 0 ? patches.map(describePatch) : undefined,
  };
  return {
    type: "library",
    "bom-ref": id,
    name: source?.path ?? name,
    version: source?.version,
    purl: source && packageUrl(source.path, source.version),
    hashes: sum && [{ alg: "SHA-256", content: hexOfSum(sum) }],
    licenses: license && [{ expression: printExpression(license) }],
    pedigree: pedigree.ancestors || pedigree.patches ? pedigree : undefined,
    properties: Object.entries(properties).flatMap(([name, value]) => (value === undefined ? [] : [{ name, value }])),
  };
}

function describePatch({ path, content }: NamedContent): object {
  const text = isUtf8(content)
    ? { content: content.toString("utf8") }
    : { content: content.toString("base64"), encoding: "base64" };
  const url = path.split("/").map(encodeURIComponent).join("/");
  return { type: "unofficial", diff: { url, text: { contentType: "text/x-diff", ...text } } };
}
