// A bill of materials as SPDX 2.3 JSON.
import { hash } from "node:crypto";
import { sha256 } from "../../base/hash.js";
import { type Expression, printExpression, termsOf } from "../expression.js";
import { decodeNotice } from "../license-files.js";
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

const NO_ASSERTION = "NOASSERTION";
const DOCUMENT_ID = "SPDXRef-DOCUMENT";
const WORKSPACE_ID = "SPDXRef-Workspace";

export function spdxDocument(sbom: Sbom, toolVersion: string): object {
  const patches = new Map(sbom.components.flatMap(({ patches }) => patches.map((patch) => [patch.path, patch])));
  const content = {
    creationInfo: { created: timestamp(sbom.created), creators: [`Tool: vendeps-${toolVersion}`] },
    packages: [
      {
        SPDXID: WORKSPACE_ID,
        name: sbom.name,
        downloadLocation: NO_ASSERTION,
        filesAnalyzed: false,
        primaryPackagePurpose: "APPLICATION",
      },
      ...sbom.components.map(describePackage),
    ],
    files: [...patches.values()].map(describePatch),
    hasExtractedLicensingInfos: customLicenses(sbom.components),
    relationships: [
      relation(DOCUMENT_ID, "DESCRIBES", WORKSPACE_ID),
      ...sbom.dependsOn.map((id) => relation(WORKSPACE_ID, "DEPENDS_ON", elementId("Package", id))),
      ...sbom.components.flatMap(relationsOf),
    ],
  };
  return {
    spdxVersion: "SPDX-2.3",
    dataLicense: "CC0-1.0",
    SPDXID: DOCUMENT_ID,
    name: sbom.name,
    documentNamespace: contentUrn(content),
    ...content,
  };
}

/** An id may hold only letters, digits, "." and "-", so a hash keeps "a/b" and "a-b" apart. */
function elementId(type: string, path: string): string {
  return `SPDXRef-${type}-${path.replace(/[^A-Za-z0-9.]+/g, "-")}-${sha256(path).slice(0, 12)}`;
}

function relation(spdxElementId: string, relationshipType: string, relatedSpdxElement: string): object {
  return { spdxElementId, relationshipType, relatedSpdxElement };
}

function relationsOf({ id, dependsOn, patches }: Component): object[] {
  const self = elementId("Package", id);
  return [
    ...dependsOn.map((other) => relation(self, "DEPENDS_ON", elementId("Package", other))),
    ...patches.map(({ path }) => relation(elementId("File", path), "PATCH_APPLIED", self)),
  ];
}

function describePackage(component: Component): object {
  const { id, name, version, replace, source, sum, digest } = component;
  const expression = (license: Expression | undefined) => (license ? printExpression(license) : NO_ASSERTION);
  const replacing = replace === undefined ? "" : ` ${name}@${version} is replaced by ${replace}.`;
  return {
    SPDXID: elementId("Package", id),
    name: source?.path ?? name,
    versionInfo: source?.version,
    downloadLocation: NO_ASSERTION,
    filesAnalyzed: false,
    primaryPackagePurpose: "LIBRARY",
    sourceInfo: `Vendored in ${id}, with the digest ${digest}.${replacing}`,
    checksums: sum && [{ algorithm: "SHA256", checksumValue: hexOfSum(sum) }],
    comment: sum && `The checksum is ${sum}: the ${SUM_MEANING}.`,
    licenseDeclared: expression(component.detected),
    licenseConcluded: expression(component.license),
    copyrightText: NO_ASSERTION,
    externalRefs: source && [
      {
        referenceCategory: "PACKAGE-MANAGER",
        referenceType: "purl",
        referenceLocator: packageUrl(source.path, source.version),
      },
    ],
  };
}

function describePatch({ path, content }: NamedContent): object {
  return {
    SPDXID: elementId("File", path),
    fileName: path.startsWith("./") ? path : `./${path}`,
    checksums: [
      { algorithm: "SHA1", checksumValue: hash("sha1", content, "hex") },
      { algorithm: "SHA256", checksumValue: sha256(content) },
    ],
  };
}

/** SPDX wants a text for each "LicenseRef-": the notice files of the first module under it that has any. */
function customLicenses(components: readonly Component[]): object[] {
  const texts = new Map<string, string>();
  for (const { detected, license, notices } of components) {
    const terms = [detected, license].flatMap((expression) => (expression ? termsOf(expression) : []));
    for (const { license: id } of terms.filter((term) => term.license.startsWith("LicenseRef-"))) {
      texts.set(id, texts.get(id) || notices.map(({ content }) => decodeNotice(content)).join("\n"));
    }
  }
  return [...texts].map(([licenseId, text]) => ({
    licenseId,
    name: licenseId.slice("LicenseRef-".length),
    extractedText: text || "The module holds no text of this licence.",
  }));
}
