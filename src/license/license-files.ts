// Which files carry legal text, judged by name alone.
import { isUtf8 } from "node:buffer";
import { baseName, parentOf } from "../base/slash-path.js";

const LICENSE_WORD = /(?:^|[-_. ])(?:(?:un|mit)?licen[cs](?:es?|ing)|copying|copyleft)(?:$|[-_. \d])/i;
const NOTICE_WORD = /(?:^|[-_. ]|thirdparty)(?:notices?|patents?|copyrights?|legal)(?:$|[-_. ])/i;

/** Programs and data that are merely about licences, such as license.go or license-check.yml. */
const NOT_PROSE = new RegExp(
  "\\.(?:go|[chms]|cc|cpp|cxx|hh|hpp|rs|py|rb|pl|java|[cm]?[jt]sx?|sh|bash|bat|ps1|mk|bzl|bazel|proto|cue|sql|css|" +
    "json|ya?ml|toml|xml|csv|ini|cfg|conf|tmpl|tpl|gotmpl|template|header|golden|patch|diff|pb|bin|" +
    "png|jpe?g|gif|svg|pdf|zip|gz|a|o|so|syso)$",
  "i",
);

/** A header that a project's tools stamp on its sources, not the project's own terms. */
const HEADER_TEMPLATE = /[-_.](?:header|template)s?(?:$|\.)/i;

/** Licence, notice and patent files, which pruning keeps. */
export function isNoticeFile(name: string): boolean {
  return (LICENSE_WORD.test(name) || NOTICE_WORD.test(name)) && isProse(name);
}

export function isProse(name: string): boolean {
  return !name.startsWith(".") && !NOT_PROSE.test(name) && !HEADER_TEMPLATE.test(name);
}

/** The names that `go mod vendor` keeps above a package, by the start of the name and in this case. */
export function isCreditFile(name: string): boolean {
  return /^(?:AUTHORS|CONTRIBUTORS|COPYLEFT|COPYING|COPYRIGHT|LEGAL|LICENSE|NOTICE|PATENTS)(?!.*\.go$)/.test(name);
}

/** REUSE (https://reuse.software) keeps a project's licence texts in `LICENSES/`. Others write the name in lower case. */
export function isInLicensesFolder(path: string): boolean {
  return /^licen[cs]es$/i.test(baseName(parentOf(path)));
}

/** The folder whose code a licence file is about. */
export function coveredFolder(path: string): string {
  return isInLicensesFolder(path) ? parentOf(parentOf(path)) : parentOf(path);
}

/** Whether a notice file's name promises a licence, so that text which is none must be reported. */
export function promisesLicense(name: string): boolean {
  return LICENSE_WORD.test(name);
}

/** What vendor/manifest.bzl records for a licence file whose text is no known licence. */
export const UNKNOWN_LICENSE = "unknown";

/** Upstream's files cannot be refused for their encoding: what is neither UTF-8 nor marked as UTF-16 is Latin-1. */
export function decodeNotice(content: Buffer): string {
  const mark = content.toString("hex", 0, 2);
  if (mark === "fffe") return content.toString("utf16le", 2);
  if (mark === "feff") return decodeNotice(Buffer.from(content.subarray(0, content.length & ~1)).swap16());
  return isUtf8(content) ? content.toString("utf8").replace(/^\ufeff/, "") : content.toString("latin1");
}
