// Finds what files import by a custom kind's `imports` patterns.
import { globMatcher } from "../../base/glob.js";
import { baseName } from "../../base/slash-path.js";
import type { KindSettings } from "../../manifest/settings/settings.js";

export interface KindScanner {
  /** Whether a file of that name is written in the kind's language. */
  reads(name: string): boolean;
  importsIn(content: Buffer): string[];
}

export function kindScanner({ include, imports }: KindSettings): KindScanner {
  // `include` starts at a module's root, so only the file names in it say something about other trees.
  const isNamedLikeSource = globMatcher(include.length === 0 ? ["*"] : include.map(fileNameGlob));
  const patterns = imports.map((pattern) => new RegExp(pattern, "gm"));
  return {
    reads: (name) => patterns.length > 0 && isNamedLikeSource(name),
    importsIn(content) {
      if (content.includes(0)) return [];
      const text = content.toString().replace(/^\ufeff|\r(?=\n)/g, "");
      const captured = patterns.flatMap((pattern) => [...text.matchAll(pattern)].flatMap((match) => match[1] || []));
      return [...new Set(captured)];
    },
  };
}

function fileNameGlob(glob: string): string {
  const name = baseName(glob);
  const isCutInsideGroup = /^[^{([]*[})\]]/.test(name);
  return isCutInsideGroup ? "*" : name;
}
