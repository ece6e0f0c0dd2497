// Finds the known texts and SPDX tags in one file. Many modules share a file byte for byte, so each is read once.
import { oncePerKey } from "../base/cached.js";
import { sha256 } from "../base/hash.js";
import { sortedUnique } from "../base/order.js";
import { allLicenses, commonLicenses } from "./known-licenses.js";
import { decodeNotice } from "./license-files.js";
import { type Reading, readText } from "./read-text.js";
import { toProse } from "./words.js";

export interface FileReading extends Reading {
  /** What its `SPDX-License-Identifier` lines say. */
  readonly tags: readonly string[];
}

const SPDX_TAG = /SPDX-License-Identifier:[ \t]*([\w.+() -]*[\w+)])/g;

/** A larger file is unknown: its words would take more memory than all the rest of a sync. */
export const LARGEST_FILE = 4 << 20;

const oncePerContent = oncePerKey<Promise<FileReading>>();

/** `against` all of SPDX's texts takes far longer than against the common ones. */
export function readFile(content: Buffer, against: "common" | "all"): Promise<FileReading> {
  return oncePerContent(`${against} ${sha256(content)}`, async () => {
    const text = content.length > LARGEST_FILE ? "" : decodeNotice(content);
    const known = await (against === "all" ? allLicenses() : commonLicenses());
    return { ...readText(toProse(text.replace(SPDX_TAG, "")), known), tags: tagsIn(text) };
  });
}

export function tagsIn(text: string): string[] {
  return sortedUnique(Array.from(text.matchAll(SPDX_TAG), (match) => match[1] as string));
}
