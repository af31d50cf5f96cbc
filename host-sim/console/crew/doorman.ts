// Who is let in to the console, and how often anyone may ask.
import type { IncomingMessage } from "node:http";
import { z } from "zod";
import { foldName } from "../../files/words.js";
import type { Fleet, User } from "../../fleet/fleet.js";
import { Directory } from "../../fleet/names.js";
import { Allowance } from "../../server/calls/allowance.js";
import { hasPasswords } from "../../server/calls/gate.js";
import type { ServerLog } from "../../server/events.js";
import { isSameSecret } from "../../sockets/same-secret.js";
import type { SignIn } from "./protocol.js";
import { maySignIn, tokenFor, userOfToken } from "./tokens.js";

const COOKIE = "__Host-keyup";
const SESSION_S = 30 * 86_400;
/** Beyond this the longest known is forgotten. */
const MAX_REMEMBERED = 10_000;

export const SIGN_IN: z.ZodType<SignIn> = z.union([
  z.object({ link: z.string() }),
  z.object({ user: z.string(), password: z.string() }),
]);

/** An allowance for each of many. */
class Allowances {
  readonly #each = new Map<string, Allowance>();
  readonly #make: () => Allowance;

  constructor(perSecond: number, burst: number) {
    this.#make = () => new Allowance(perSecond, burst);
  }

  of(key: string): Allowance {
    const allowance = this.#each.get(key) ?? this.#make();
    this.#each.set(key, allowance);
    if (this.#each.size > MAX_REMEMBERED) this.#each.delete(this.#each.keys().next().value ?? "");
    return allowance;
  }
}

export class Doorman {
  readonly #fleet: () => Fleet;
  readonly #log: ServerLog;
  /** A whole crew may be behind one address, and may all come back at once. */
  readonly #requests = new Allowances(50, 1000);
  readonly #guessesFrom = new Allowances(0.2, 10);
  /** Many addresses together. Guesses at a name that is not in the fleet are limited alike. */
  readonly #guessesAt = new Allowances(0.5, 30);
  readonly #logLines = new Allowance(2, 100);

  constructor(fleet: () => Fleet, log: ServerLog) {
    this.#fleet = fleet;
    this.#log = (event) => this.#logLines.take(1, performance.now()) && log(event);
  }

  mayAsk(request: IncomingMessage): boolean {
    return this.#requests.of(addressOf(request)).take(1, performance.now());
  }

  /** Whose session the request is in, if it is in one. */
  userOf({ headers }: IncomingMessage): User | undefined {
    const cookies = (headers.cookie ?? "").split(/; */);
    const token = cookies.find((it) => it.startsWith(`${COOKIE}=`))?.slice(COOKIE.length + 1);
    return token === undefined ? undefined : userOfToken(this.#fleet(), "session", token);
  }

  /** A link cannot be guessed, so it lets its user in however many have guessed at her password. */
  signIn(request: IncomingMessage, claim: SignIn): User | "wrong" | "too-many" {
    const from = addressOf(request);
    const outcome =
      "link" in claim
        ? (userOfToken(this.#fleet(), "link", claim.link) ?? "wrong")
        : this.#byPassword(claim.user, claim.password, from);
    if (typeof outcome !== "string") this.#log({ type: "signed-in", user: outcome.name, from });
    else if (outcome === "wrong") {
      const what = "link" in claim ? "link" : "name or password";
      this.#log({ type: "refused", from, reason: `a wrong ${what} for the console` });
    }
    return outcome;
  }

  #byPassword(typed: string, password: string, from: string): User | "wrong" | "too-many" {
    const fleet = this.#fleet();
    const nowMs = performance.now();
    const limits = [this.#guessesFrom.of(from), this.#guessesAt.of(foldName(typed.trim()))];
    if (!limits.every((limit) => limit.has(1, nowMs))) return "too-many";
    const user = new Directory("user", fleet.users).get(typed.trim());
    const isRight = isSameSecret(password, user?.password ?? "") || !hasPasswords(fleet);
    if (user && isRight && maySignIn(fleet, user)) return user;
    for (const limit of limits) limit.take(1, nowMs);
    return "wrong";
  }
}

/** The header that begins a user's session, or with none ends it. Scripts cannot read it. */
export function cookieFor(user: User | undefined): string {
  const token = user ? tokenFor(user, "session", Date.now() + 1000 * SESSION_S) : "";
  const lifeS = user ? SESSION_S : 0;
  return `${COOKIE}=${token}; Max-Age=${lifeS}; Path=/; Secure; HttpOnly; SameSite=Strict`;
}

function addressOf({ socket }: IncomingMessage): string {
  return socket.remoteAddress ?? "";
}
