// The third-party notices file.

import { printExpression } from "../expression.js";
import { decodeNotice, UNKNOWN_LICENSE } from "../license-files.js";
import type { Component } from "./sbom.js";

const RULE = "=".repeat(80);

export function noticesDocument(components: readonly Component[]): string {
  const opening =
    "THIRD-PARTY NOTICES\n\nThis software includes the modules below, under the terms that follow each.\n";
  return [opening, ...components.map(section)].join("\n");
}

function section({ name, version, replace, license, patches, notices }: Component): string {
  const heading = [
    `${name} ${version}${replace === undefined ? "" : ` => ${replace}`}`,
    `Licence: ${license ? printExpression(license) : UNKNOWN_LICENSE}`,
    ...(patches.length > 0 ? [`Modified by: ${patches.map(({ path }) => path).join(", ")}`] : []),
  ];
  const texts = notices.map(({ path, content }) => {
    const text = decodeNotice(content).replace(/\r\n?/g, "\n").replace(/^\n+/, "").trimEnd();
    return `\n--- ${path} ---\n\n${text}\n`;
  });
  return `${[RULE, ...heading, RULE].join("\n")}\n${texts.join("") || "\nThe module holds no licence or notice file.\n"}`;
}
