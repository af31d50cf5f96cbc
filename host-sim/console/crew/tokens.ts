// Sign-in links and sessions. Each is signed with its user's own secrets, so the server keeps no
// list of them: they outlive a restart, and `keyup keys --renew` ends them all.
import { createHmac } from "node:crypto";
import type { Fleet, User } from "../../fleet/fleet.js";
import { hasPasswords } from "../../server/calls/gate.js";
import { isSameSecret } from "../../sockets/same-secret.js";

const MAC_BYTES = 16;

/** One cannot stand in for the other, so a link's end is not that of the session that it began. */
export type TokenKind = "link" | "session";

export function tokenFor(user: User, kind: TokenKind, untilDateMs: number): string {
  const claim = `${Buffer.from(user.name).toString("base64url")}.${Math.floor(untilDateMs / 1000)}`;
  return `${claim}.${macOf(user, kind, claim)}`;
}

/** Undefined unless the token is genuine and in date. */
export function userOfToken(fleet: Fleet, kind: TokenKind, token: string): User | undefined {
  const [name = "", untilS = "", mac = "", extra] = token.split(".");
  const user = fleet.users.get(nameInToken(token));
  if (!user || !maySignIn(fleet, user) || extra !== undefined) return undefined;
  const isGenuine = isSameSecret(mac, macOf(user, kind, `${name}.${untilS}`));
  return isGenuine && 1000 * Number(untilS) > Date.now() ? user : undefined;
}

/** Whose it claims to be. */
export function nameInToken(token: string): string {
  return Buffer.from(token.split(".", 1)[0] as string, "base64url").toString();
}

export function maySignIn(fleet: Fleet, { radio, password }: User): boolean {
  return radio === "handset" && (password !== undefined || !hasPasswords(fleet));
}

function macOf({ password, key }: User, kind: TokenKind, claim: string): string {
  const mac = createHmac("sha256", JSON.stringify([password, key]));
  return mac.update(`keyup console ${kind} ${claim}`).digest().toString("base64url", 0, MAC_BYTES);
}

/** The user as a changed fleet has her, unless her secrets are no longer those that she signed in by. */
export function stillSignedIn(fleet: Fleet, user: User): User | undefined {
  return userOfToken(fleet, "session", tokenFor(user, "session", Number.MAX_SAFE_INTEGER));
}
