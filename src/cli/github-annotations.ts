import { relative, resolve } from "node:path";
import type { Finding } from "../inspect/finding.js";

/** A finding as a workflow command. GitHub wants paths from `repository`, which may hold the workspace in a subfolder. */
export function githubAnnotation(
  finding: Omit<Finding, "type"> & { type: string },
  root: string,
  repository: string = root,
): string {
  const { at, severity, type, message, hint } = finding;
  const file = at?.file ?? finding.files?.[0];
  const properties = {
    file: file && relative(repository, resolve(root, file)).replaceAll("\\", "/"),
    line: at?.line,
    col: at?.column,
    title: `vendeps ${type}`,
  };
  const list = Object.entries(properties)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${escaped(String(value), /[%\r\n:,]/g)}`);
  return `::${severity} ${list.join(",")}::${escaped(hint ? `${message}\n${hint}` : message, /[%\r\n]/g)}`;
}

function escaped(text: string, special: RegExp): string {
  return text.replace(special, encodeURIComponent);
}
