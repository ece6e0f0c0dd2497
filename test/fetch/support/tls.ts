import { generateKeyPairSync, randomUUID, sign } from "node:crypto";
import { createServer } from "node:https";
import { onTestFinished } from "vitest";

function der(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const { length } = body;
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.of(tag, ...size), body]);
}

const sequence = (...parts) => der(0x30, ...parts);
const oid = (hex) => der(6, Buffer.from(hex, "hex"));

/** A fresh self-signed X.509 certificate for 127.0.0.1 and modules.test. Node has no call that makes one. */
function selfSigned() {
  const { publicKey, privateKey } = generateKeyPairSync("ed25519");
  const ed25519 = sequence(oid("2b6570"));
  const name = sequence(der(0x31, sequence(oid("550403"), der(0x0c, `vendeps test ${randomUUID()}`))));
  const validity = sequence(der(0x17, "200101000000Z"), der(0x18, "99991231235959Z"));
  const hosts = sequence(oid("551d11"), der(4, sequence(der(0x82, "modules.test"), der(0x87, [127, 0, 0, 1]))));
  const key = publicKey.export({ type: "spki", format: "der" });
  const body = sequence(
    der(0xa0, der(2, [2])),
    der(2, [1]),
    ed25519,
    name,
    validity,
    name,
    key,
    der(0xa3, sequence(hosts)),
  );
  const encoded = sequence(body, ed25519, der(3, [0], sign(null, body, privateKey))).toString("base64");
  return {
    cert: `-----BEGIN CERTIFICATE-----\n${encoded.match(/.{1,64}/g).join("\n")}\n-----END CERTIFICATE-----\n`,
    key: privateKey.export({ type: "pkcs8", format: "pem" }),
  };
}

/** An https server on loopback. A client trusts it by `certificate`. */
export async function startTlsServer(handler) {
  const identity = selfSigned();
  const server = createServer(identity, handler);
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  const { port } = server.address();
  return { url: `https://127.0.0.1:${port}`, port, certificate: identity.cert };
}
