import { withoutCredentials } from "../../base/redact.js";

const MAX_LENGTH = 300;

/** Text from a server or a zip, made fit for a message: one short line, with none of `secrets` in it. */
export function excerpt(text: string, secrets: readonly string[] = []): string {
  const hidden = secrets.reduce((rest, secret) => (secret === "" ? rest : rest.replaceAll(secret, "***")), text);
  const line = withoutCredentials(hidden.slice(0, 10 * MAX_LENGTH))
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();
  return line.length > MAX_LENGTH ? `${line.slice(0, MAX_LENGTH)}…` : line;
}

/** A name from a zip, in quotes and with its odd characters spelt out. */
export function quotedExcerpt(name: string): string {
  return excerpt(JSON.stringify(name));
}
