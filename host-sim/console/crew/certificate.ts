// The console's certificate: the user's own, or one that is made once and kept.
import { X509Certificate } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { isIP } from "node:net";
import { createSecureContext } from "node:tls";
import { InputError } from "../../files/input-error.js";
import { keepFromGit, replaceFile } from "../../files/save.js";
import { printable } from "../../files/words.js";

const DAY_MS = 86_400_000;
/** Apple's systems refuse a certificate that is good for more than 825 days. */
const GOOD_FOR_MS = 800 * DAY_MS;
const RENEW_BEFORE_MS = 30 * DAY_MS;
const [DNS_NAME, IP_ADDRESS] = [2, 7] as const;

export interface Certificate {
  readonly cert: string;
  readonly key: string;
}

export function readCertificate(certPath: string, keyPath: string): Certificate {
  const certificate = { cert: readFileSync(certPath, "utf8"), key: readFileSync(keyPath, "utf8") };
  const fault = faultIn(certificate);
  if (fault === undefined) return certificate;
  throw new InputError(
    `${printable(certPath)} and ${printable(keyPath)} are not a PEM certificate and its key: ${fault}`,
  );
}

/** Browsers remember the one that their user has accepted, so it is kept at `path`. */
export async function ownCertificate(
  path: string,
  names: readonly string[],
  warn: (text: string) => void,
): Promise<Certificate> {
  const text = existsSync(path) ? readFileSync(path, "utf8") : "";
  const kept = { cert: text, key: text };
  const isGood =
    faultIn(kept) === undefined &&
    Date.parse(new X509Certificate(text).validTo) > Date.now() + RENEW_BEFORE_MS;
  if (isGood) return kept;
  const { generate } = await import("selfsigned");
  const altNames = names.map((it) =>
    isIP(it) ? { type: IP_ADDRESS, ip: it } : { type: DNS_NAME, value: it },
  );
  const made = await generate([{ name: "commonName", value: "Keyup console" }], {
    keyType: "ec",
    algorithm: "sha256",
    notBeforeDate: new Date(Date.now() - DAY_MS),
    notAfterDate: new Date(Date.now() + GOOD_FOR_MS),
    extensions: [
      { name: "basicConstraints", cA: false },
      { name: "extKeyUsage", serverAuth: true },
      { name: "subjectAltName", altNames },
    ],
  });
  try {
    replaceFile(path, `${made.cert}\n${made.private}\n`, 0o600);
    keepFromGit(path);
  } catch (error) {
    const cause = (error as Error).message;
    warn(
      `The console's certificate cannot be kept, so browsers will ask after each start: ${cause}`,
    );
  }
  return { cert: made.cert, key: made.private };
}

export function fingerprintOf({ cert }: Certificate): string {
  return new X509Certificate(cert).fingerprint256;
}

function faultIn(certificate: Certificate): string | undefined {
  if (!certificate.cert || !certificate.key) return "a file is empty";
  try {
    createSecureContext(certificate);
    return undefined;
  } catch (error) {
    return (error as { reason?: string }).reason ?? (error as Error).message;
  }
}
