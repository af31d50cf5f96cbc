// Who is let in to the console, and how often anyone may ask.
import type { IncomingMessage } from "node:http";
import { z } from "zod";
import { foldName } from "../../files/words.js";
import type { Fleet, User } from "../../fleet/fleet.js";
import { Directory } from "../../fleet/names.js";
import { Allowances, Recent } from "../../server/allowances.js";
import { Allowance } from "../../server/calls/allowance.js";
import { hasKeys, hasPasswords } from "../../server/calls/gate.js";
import type { ServerLog } from "../../server/events.js";
import { isSameSecret } from "../../sockets/same-secret.js";
import type { SignIn } from "./protocol.js";
import { maySignIn, nameInToken, type TokenKind, tokenFor, userOfToken } from "./tokens.js";

const COOKIE = "__Host-keyup";
const SESSION_S = 30 * 86_400;

export const SIGN_IN: z.ZodType<SignIn> = z.union([
  z.object({ link: z.string() }),
  z.object({ user: z.string(), password: z.string() }),
]);

type Outcome = User | "wrong" | "too-many";

export class Doorman {
  readonly #fleet: () => Fleet;
  readonly #log: ServerLog;
  /** A whole crew may be behind one address, and may all come back at once. */
  readonly #requests = new Allowances(50, 1000);
  readonly #guessesFrom = new Allowances(0.2, 10);
  /** Many addresses together. Guesses at a name that is not in the fleet are limited alike. */
  readonly #guessesAt = new Allowances(0.5, 30);
  /** Tokens that tell their bearer nothing new, whether they were right or wrong. */
  readonly #judged = new Recent<true>();
  readonly #refusalLines = new Allowance(2, 100);
  /** By user, so that nobody can keep another's sign-in out of the log. */
  readonly #signInLines = new Allowances(0.2, 20);

  constructor(fleet: () => Fleet, log: ServerLog) {
    this.#fleet = fleet;
    this.#log = log;
  }

  mayAsk(request: IncomingMessage): boolean {
    return this.#requests.take(addressOf(request));
  }

  /** Whose session the request is in, if it is in one. */
  userOf(request: IncomingMessage): User | undefined {
    const token = sessionOf(request);
    const outcome = token ? this.#byToken("session", token, addressOf(request)) : "wrong";
    return typeof outcome === "string" ? undefined : outcome;
  }

  signIn(request: IncomingMessage, claim: SignIn): Outcome {
    const from = addressOf(request);
    const outcome =
      "link" in claim
        ? this.#byToken("link", claim.link, from)
        : this.#byPassword(claim.user.trim(), claim.password, from);
    if (typeof outcome !== "string") {
      const user = outcome.name;
      if (this.#signInLines.take(user)) this.#log({ type: "signed-in", user, from });
    } else if (outcome === "wrong" && this.#refusalLines.take(1, performance.now())) {
      const what = "link" in claim ? "link" : "name or password";
      this.#log({ type: "refused", from, reason: `a wrong ${what} for the console` });
    }
    return outcome;
  }

  #byPassword(name: string, password: string, from: string): Outcome {
    const fleet = this.#fleet();
    return this.#guess(name, from, () => {
      const user = new Directory("user", fleet.users).get(name);
      const isRight = isSameSecret(password, user?.password ?? "") || !hasPasswords(fleet);
      return user && isRight && maySignIn(fleet, user) ? user : undefined;
    });
  }

  /**
   * Under a key a token cannot be guessed, so it lets its user in however many have guessed at her
   * password. Without one, anyone can sign a token with a guess at the password, so it counts as one.
   */
  #byToken(kind: TokenKind, token: string, from: string): Outcome {
    const fleet = this.#fleet();
    const check = (): User | undefined => userOfToken(fleet, kind, token);
    const isGuessable = hasPasswords(fleet) && !hasKeys(fleet);
    if (!isGuessable || this.#judged.get(`${kind} ${token}`)) return check() ?? "wrong";
    const outcome = this.#guess(nameInToken(token), from, check);
    if (outcome !== "too-many") this.#judged.set(`${kind} ${token}`, true);
    return outcome;
  }

  #guess(name: string, from: string, check: () => User | undefined): Outcome {
    const at = foldName(name);
    if (!this.#guessesFrom.has(from) || !this.#guessesAt.has(at)) return "too-many";
    const user = check();
    if (user) return user;
    this.#guessesFrom.take(from);
    this.#guessesAt.take(at);
    return "wrong";
  }
}

/** The token in a request's cookie. */
export function sessionOf({ headers }: IncomingMessage): string | undefined {
  const cookies = (headers.cookie ?? "").split(/; */);
  return cookies.find((it) => it.startsWith(`${COOKIE}=`))?.slice(COOKIE.length + 1);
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
