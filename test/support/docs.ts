import { readFileSync } from "node:fs";

/**
 * The examples under one heading of a page, so that tests run what readers see. `files` are the code blocks below a
 * line "`path`:", and `blocks` are all of them, by language.
 */
export function docSection(page, heading) {
  const section = readFileSync(page, "utf8")
    .split(/^## /m)
    .find((text) => text.startsWith(`${heading}\n`));
  const found = [...section.matchAll(/(?:^`([^`\n]+)`:\n\n)?^```(\w+)\n(.*?)^```$/gms)];
  return {
    text: section,
    files: Object.fromEntries(found.filter(([, path]) => path).map(([, path, , code]) => [path, code])),
    blocks: Object.fromEntries(found.map(([, , language, code]) => [language, code])),
  };
}
