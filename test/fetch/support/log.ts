// A checksum database, written apart from the product's client so that it can check it.
import { createHash, generateKeyPairSync, sign } from "node:crypto";
import { onTestFinished } from "vitest";
import { startServer } from "../../support/server.js";

const sha256 = (...parts) =>
  createHash("sha256")
    .update(Buffer.concat(parts.map((part) => Buffer.from(part))))
    .digest();

export function newSigner(name = "sum.test") {
  const { publicKey, privateKey } = generateKeyPairSync("ed25519");
  const bytes = Buffer.concat([Buffer.of(1), Buffer.from(publicKey.export({ format: "jwk" }).x, "base64url")]);
  const id = sha256(`${name}\n`, bytes).subarray(0, 4);
  const line = (text) =>
    `— ${name} ${Buffer.concat([id, sign(null, Buffer.from(text), privateKey)]).toString("base64")}\n`;
  return {
    key: `${name}+${id.toString("hex")}+${bytes.toString("base64")}`,
    line,
    note: (text) => `${text}\n${line(text)}`,
  };
}

function rootOf(leaves) {
  if (leaves.length === 1) return leaves[0];
  const left = 2 ** Math.ceil(Math.log2(leaves.length) - 1);
  return sha256([1], rootOf(leaves.slice(0, left)), rootOf(leaves.slice(left)));
}

export function filler(count, label = "filler") {
  return Array.from({ length: count }, (_, index) => `example.com/${label} v0.0.${index} h1:none\n`);
}

/** A log of `records`, each the text of some go.sum lines. `get` answers a URL path as its server would. */
export function logOf(signer, records) {
  const leaves = records.map((record) => sha256([0], record));
  const head = (size = records.length) =>
    signer.note(`go.sum database tree\n${size}\n${rootOf(leaves.slice(0, size)).toString("base64")}\n`);
  const reply = (index, size?) => `${index}\n${records[index]}\n${head(size)}`;

  function get(path) {
    const lookup = /^lookup\/(.+)@(.+)$/.exec(path.replace(/!(.)/g, (_, letter) => letter.toUpperCase()));
    if (lookup) {
      const index = records.findIndex((record) => record.startsWith(`${lookup[1]} ${lookup[2]}`));
      return index < 0 ? undefined : reply(index);
    }
    const [, level, index, width = 256] = /^tile\/8\/(\d+)\/([\dx/]+?)(?:\.p\/(\d+))?$/.exec(path) ?? [];
    const span = 256 ** Number(level);
    const start = Number(index?.replace(/\D/g, "")) * 256 * span;
    if (!(start + Number(width) * span <= leaves.length)) return undefined;
    const hashes = Array.from({ length: Number(width) }, (_, at) =>
      rootOf(leaves.slice(start + at * span, start + (at + 1) * span)),
    );
    return Buffer.concat(hashes);
  }
  return { get, head, reply };
}

/** Serves `database.log` on loopback, after `database.tamper(path, body)`. Tests may replace both. */
export async function startDatabase(records, signer = newSigner()) {
  const server = await startServer((path) => database.tamper(path, database.log.get(path)));
  onTestFinished(() => server.close());
  const database = {
    signer,
    log: logOf(signer, records),
    tamper: (_path, body) => body,
    server,
    setting: `${signer.key} ${server.url}`,
  };
  return database;
}
