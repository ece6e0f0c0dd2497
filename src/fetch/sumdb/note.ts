// Signed notes, https://pkg.go.dev/golang.org/x/mod/sumdb/note, and the tree heads that they carry.
import { createPublicKey, hash, type KeyObject, verify } from "node:crypto";

/** What the database sent is malformed, or does not prove what it claims. */
export class BadProof extends Error {}

export interface Verifier {
  readonly name: string;
  /** The first four bytes of the key's hash, in hex. Each signature starts with them. */
  readonly keyId: string;
  readonly key: KeyObject;
}

export interface TreeHead {
  readonly size: number;
  readonly root: Buffer;
  /** The signed note that says so. */
  readonly note: string;
}

const ED25519 = 1;
const MAX_SIGNATURES = 100;

/** Undefined unless `text` is "name+id+key" with an id that fits. */
export function parseVerifierKey(text: string): Verifier | undefined {
  const [, name, keyId, encoded = ""] = /^([^+\s]+)\+([0-9a-f]{8})\+(\S+)$/.exec(text) ?? [];
  const bytes = decodeBase64(encoded);
  if (name === undefined || keyId === undefined || bytes?.length !== 33 || bytes[0] !== ED25519) return undefined;
  if (!hash("sha256", Buffer.concat([Buffer.from(`${name}\n`), bytes]), "hex").startsWith(keyId)) return undefined;
  const jwk = { kty: "OKP", crv: "Ed25519", x: bytes.subarray(1).toString("base64url") };
  return { name, keyId, key: createPublicKey({ format: "jwk", key: jwk }) };
}

/** The text of a note that `verifier` has signed. Other signers are ignored. */
export function openNote(note: string, verifier: Verifier): string {
  const split = note.lastIndexOf("\n\n");
  const lines = note.slice(split + 2, -1).split("\n");
  const hasControls = [...note].some((character) => character < " " && character !== "\n");
  if (split < 0 || !note.endsWith("\n") || hasControls || lines.length > MAX_SIGNATURES) {
    throw new BadProof("its signed note is malformed");
  }
  const text = note.slice(0, split + 1);
  const own = lines.map(parseSignature).filter(({ name, keyId }) => name === verifier.name && keyId === verifier.keyId);
  if (own.length === 0) throw new BadProof(`its note is not signed by the key ${verifier.name}+${verifier.keyId}`);
  if (!own.every(({ signature }) => verify(null, Buffer.from(text), verifier.key, signature))) {
    throw new BadProof("the signature on its note is wrong");
  }
  return text;
}

export function openTreeHead(note: string, verifier: Verifier): TreeHead {
  const [, size, encoded = ""] = /^go\.sum database tree\n(0|[1-9]\d*)\n(\S+)\n/.exec(openNote(note, verifier)) ?? [];
  const root = decodeBase64(encoded);
  if (!Number.isSafeInteger(Number(size)) || root?.length !== 32) throw new BadProof("its note is no tree head");
  return { size: Number(size), root, note };
}

function parseSignature(line: string) {
  const [, name, encoded = ""] = /^— ([^+\s]+) (\S+)$/.exec(line) ?? [];
  const bytes = decodeBase64(encoded);
  if (name === undefined || !bytes || bytes.length < 5) throw new BadProof("its signed note is malformed");
  return { name, keyId: bytes.toString("hex", 0, 4), signature: bytes.subarray(4) };
}

/** Node's decoder skips what it does not understand, so only a round trip shows that the text was base64. */
function decodeBase64(text: string): Buffer | undefined {
  const bytes = Buffer.from(text, "base64");
  return bytes.toString("base64") === text ? bytes : undefined;
}
