// The certificate authorities that https trusts: those that Go's crypto/x509 finds, and Node's own.
import { join } from "node:path";
import tls from "node:tls";
import { listIfReadable, MIB, readLimited } from "../../base/files.js";
import { type Host, warn } from "../../base/host.js";

/** Where Linux and the BSDs keep their bundle. The first that exists counts. */
const SYSTEM_FILES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
  "/etc/pki/tls/cacert.pem",
  "/etc/pki/ca-trust/extracted/pem/tls-ca-bundle.pem",
  "/usr/local/etc/ssl/cert.pem",
  "/etc/ssl/cert.pem",
];
const SYSTEM_FOLDERS = ["/etc/ssl/certs", "/etc/pki/tls/certs", "/usr/local/share/certs", "/etc/openssl/certs"];

export function trustedContext(host: Host): tls.SecureContext {
  return tls.createSecureContext({ ca: trustedAuthorities(host) });
}

/** Each authority once, in PEM. As with Go, setting both variables leaves only the authorities that they name. */
export function trustedAuthorities(host: Host): string[] {
  const { SSL_CERT_FILE: file, SSL_CERT_DIR: folderList, NODE_EXTRA_CA_CERTS: extra } = host.env;
  const hasOwnStore = host.platform === "darwin" || host.platform === "win32";
  const files = file ? [file] : hasOwnStore ? [] : SYSTEM_FILES;
  const separator = host.platform === "win32" ? ";" : ":";
  const folders = folderList ? folderList.split(separator) : hasOwnStore ? [] : SYSTEM_FOLDERS;
  const bundle = files.map(certificatesIn).find((found) => found.length > 0);
  if (file && !bundle) warn(host, { message: `SSL_CERT_FILE names ${file}, where no certificate can be read` });
  const all = [
    ...(bundle ?? []),
    ...folders.flatMap((folder) => listIfReadable(folder).flatMap(({ name }) => certificatesIn(join(folder, name)))),
    ...(extra ? certificatesIn(extra) : []),
    ...(file && folderList ? [] : [...tls.rootCertificates, ...(hasOwnStore ? systemStore() : [])]),
  ];
  // Each certificate costs time to parse, and most are in several of these places.
  return [...new Map(all.map((pem) => [pem.replace(/\s/g, ""), pem])).values()];
}

function certificatesIn(file: string): string[] {
  try {
    const text = readLimited(file, 16 * MIB).toString("latin1");
    return text.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? [];
  } catch {
    // Go passes over whatever it cannot read.
    return [];
  }
}

/** The keychains of macOS, or the stores of Windows. Node can read them from 22.15 on. */
function systemStore(): string[] {
  return "getCACertificates" in tls && typeof tls.getCACertificates === "function"
    ? tls.getCACertificates("system")
    : [];
}
