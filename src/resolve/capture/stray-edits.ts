// What an editor or a merge leaves behind in a folder, and no patch should hold.
import type { Problem } from "../../base/error.js";
import { baseName } from "../../base/slash-path.js";
import { splitLines } from "../../patch/hunk.js";

const BACKUP_NAMES = [
  /~$|^#.*#$|^\.#/, // Emacs, and the backups of many others.
  /^\..*\.s[a-w][a-z]$|\.sw[n-p]$|^4913$/, // Vim.
  /\.(?:orig|rej|bak|save(?:\.\d+)?|kate-swp|crswap)$/i, // patch, sed, nano, Kate and browsers.
  /___jb_(?:tmp|old|bak)___$/, // JetBrains.
  /_(?:BACKUP|BASE|LOCAL|REMOTE)_\d+(?:\.\w+)?$/, // git mergetool.
];

export function isBackupFile(path: string): boolean {
  return BACKUP_NAMES.some((name) => name.test(baseName(path)));
}

/** The first conflict marker in `content` beyond those in `original`, which are the file's own text. */
export function markerProblem(
  file: string,
  content: Buffer,
  original: string,
  hadConflict: boolean,
): Problem | undefined {
  // A row of equals signs alone may well underline a heading.
  const marker = hadConflict ? /^(?:[<|>]{7}(?: .*)?|={7})\r?$/m : /^[<|>]{7}(?: .*)?\r?$/m;
  const own = splitLines(original).filter((line) => marker.test(line));
  const index = splitLines(content.toString("latin1")).findIndex((line) => {
    if (!marker.test(line)) return false;
    const place = own.indexOf(line);
    return place < 0 || own.splice(place, 1).length === 0;
  });
  if (index < 0) return undefined;
  return {
    message: "this line is a merge-conflict marker",
    at: { file, line: index + 1 },
    hint: "Keep the lines you want, delete the <<<<<<<, ======= and >>>>>>> lines, and run the command again.",
  };
}
