// Reads what the hunks for a BUILD file change. A hunk is only a fragment, so this goes by lines, as buildifier sets them.
import { cached } from "../base/cached.js";
import type { PatchPart } from "./patch-parts.js";

/** The changes to one attribute. */
export interface AttributeChange {
  /** The strings that are added, without the keys of a `select`. */
  readonly added: string[];
  /** A value is taken away, or depends on a `select`, so a plain list of additions does not say it all. */
  isComplex: boolean;
}

export interface BuildChanges {
  /** By name. "" stands for lines whose attribute lies outside the hunk. */
  readonly attributes: ReadonlyMap<string, AttributeChange>;
  /** The kinds of the rules that are added, other than rules_go's. */
  readonly rules: readonly string[];
}

const STRING = /"((?:[^"\\]|\\.)*)"(\s*:)?|'((?:[^'\\]|\\.)*)'(\s*:)?|#.*/g;

export function readBuildChanges({ hunks }: PatchPart): BuildChanges {
  const attributes = new Map<string, AttributeChange>();
  const removed = new Map<string, string[]>();
  const rules = new Set<string>();
  for (const lines of hunks) {
    let [attribute, isInOtherRule, isInSelect] = ["", false, false];
    for (const { mark, text: bytes } of lines) {
      const text = Buffer.from(bytes, "latin1").toString();
      const rule = /^([\w.]+)\(/.exec(text)?.[1];
      if (rule !== undefined) isInOtherRule = !rule.startsWith("go_");
      if (rule !== undefined && isInOtherRule && rule !== "load" && mark === "+") rules.add(rule);
      // Several attributes may share a line.
      for (const piece of text.split(/(?<=^\s*|[(,]\s*)(?=\w+ = )/)) {
        const name = /^(\w+) = /.exec(piece)?.[1];
        if (name !== undefined) [attribute, isInSelect] = [name, false];
        const strings = [...piece.matchAll(STRING)];
        isInSelect ||= /\bselect\(/.test(piece) || strings.some((match) => match[2] ?? match[4]);
        const values = strings.flatMap((match) => ((match[2] ?? match[4]) ? [] : (match[1] ?? match[3] ?? [])));
        if (mark === " " || (name === undefined && values.length === 0)) continue;
        if (isInOtherRule && rules.size > 0) continue;
        if (rule === "load") continue;
        const change = cached(attributes, attribute, () => ({ added: [], isComplex: false }));
        if (mark === "+") change.added.push(...values.map((value) => value.replace(/\\(["'\\])/g, "$1")));
        else cached(removed, attribute, () => []).push(...values);
        change.isComplex ||= isInSelect || isInOtherRule;
      }
    }
  }
  for (const [name, { added, isComplex }] of attributes) {
    const old = removed.get(name) ?? [];
    const isLost = old.some((value) => !added.includes(value));
    attributes.set(name, { added: added.filter((value) => !old.includes(value)), isComplex: isComplex || isLost });
  }
  return { attributes, rules: [...rules] };
}
