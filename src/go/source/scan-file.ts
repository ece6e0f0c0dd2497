import { allOf, commentConstraint, nameConstraint } from "./constraint.js";
import { Lexer, unquote } from "./lexer.js";

export interface GoFile {
  /** Without its folder. */
  readonly name: string;
  /** Empty when the file has no package clause. */
  readonly packageName: string;
  /** All that decides whether it is built: its comments, its name, and `cgo` when it imports "C". */
  readonly constraint: string;
  /** In file order, with the standard library's. */
  readonly imports: readonly string[];
  /** The patterns of its `//go:embed` lines. */
  readonly embeds: readonly string[];
  /** The C code above `import "C"`. Undefined without that import. */
  readonly preamble: string | undefined;
  /** Why Go would refuse the file. The other fields then hold what could be read. */
  readonly fault: string | undefined;
  /** No declaration follows its imports, so it may be meant to have more of them. Only the compiler refuses that. */
  readonly hasStrayText: boolean;
}

/** Go looks at no file whose name starts with `_` or `.`. */
export function isHiddenFromGo(name: string): boolean {
  return name.startsWith("_") || name.startsWith(".");
}

export function isGoFile(name: string): boolean {
  return name.endsWith(".go") && !isHiddenFromGo(name);
}

export function isTestFile(name: string): boolean {
  return name.endsWith("_test.go");
}

/** Reads up to the last import, and further only when the file imports "embed". Never throws. */
export function scanGoFile(name: string, content: Buffer): GoFile {
  const lexer = new Lexer(content);
  const declared = leadingConstraint(lexer, content);
  let fault = declared === undefined ? "its //go:build line is malformed or repeated" : undefined;

  const packageName = (lexer.takeKeyword("package") && lexer.takeWord()) || "";
  const header: ImportSection = { imports: [], preamble: undefined };
  if (packageName === "") fault ??= "it has no package clause";
  else if (!readImports(lexer, header)) fault ??= "its imports are malformed";
  const hasStrayText = !isAtDeclaration(lexer);
  if (lexer.hasConflict) fault = "it holds a merge conflict";

  const directives = header.imports.includes("embed") ? lexer.directives("//go:embed") : [];
  const patterns = directives.filter((text) => /^[ \t]/.test(text)).flatMap(splitPatterns);
  const embeds = patterns.filter((pattern) => pattern !== undefined);
  if (embeds.length < patterns.length) fault ??= "a //go:embed line has a malformed quoted pattern";

  const constraint = allOf(declared ?? "", nameConstraint(name), header.preamble === undefined ? "" : "cgo");
  return {
    name,
    packageName,
    constraint,
    imports: header.imports,
    embeds,
    preamble: header.preamble,
    fault,
    hasStrayText,
  };
}

/** The constraint of a C, assembly or other source file, for which Go has the same rules. */
export function sourceConstraint(name: string, content: Buffer): string {
  return allOf(leadingConstraint(new Lexer(content), content) ?? "ignore", nameConstraint(name));
}

function leadingConstraint(lexer: Lexer, content: Buffer): string | undefined {
  const start = lexer.at;
  lexer.skipBlank();
  const comments = content.toString("utf8", start, lexer.at);
  return comments.includes("go:build") || comments.includes("+build") ? commentConstraint(comments) : "";
}

function isAtDeclaration(lexer: Lexer): boolean {
  const end = lexer.at;
  lexer.skipBlank();
  const isSound = lexer.isAtEnd() || lexer.takeKeyword("func", "var", "const", "type");
  lexer.at = end;
  return isSound;
}

interface ImportSection {
  readonly imports: string[];
  preamble: string | undefined;
}

/** False when an import is malformed. Leaves the lexer just past the last import. */
function readImports(lexer: Lexer, section: ImportSection): boolean {
  for (;;) {
    const end = lexer.at;
    const declarationDoc = lexer.docComments();
    if (!lexer.takeKeyword("import")) {
      lexer.at = end;
      return true;
    }
    const isGroup = lexer.takeMark("(");
    const cgoDocs: (readonly number[])[] = [];
    let count = 0;
    while (isGroup ? !lexer.takeMark(")") : count === 0) {
      const doc = lexer.docComments();
      if (!lexer.takeMark(".")) lexer.skipWord();
      const path = lexer.takeString();
      if (!path) return false;
      section.imports.push(path);
      if (path === "C") cgoDocs.push(doc);
      count++;
    }
    for (const doc of cgoDocs) {
      const text = lexer.commentText(doc.length === 0 && count === 1 ? declarationDoc : doc);
      section.preamble = `${section.preamble ?? ""}${text}\n`;
    }
  }
}

/** A malformed pattern comes out as undefined. */
function splitPatterns(text: string): (string | undefined)[] {
  const words = text.match(/"(?:[^"\\]|\\.)*"?|`[^`]*`?|\S+/g) ?? [];
  return words.map((word) => (/^["`]/.test(word) ? unquote(word) : word));
}
