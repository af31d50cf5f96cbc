// The console's HTTPS server. Only the page's own code is served without signing in.
import { once } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";
import { createServer, type Server } from "node:https";
import type { Socket } from "node:net";
import type { Duplex } from "node:stream";
import { type WebSocket, WebSocketServer } from "ws";
import { InputError } from "../../files/input-error.js";
import type { Fleet } from "../../fleet/fleet.js";
import { hasPasswords } from "../../server/calls/gate.js";
import type { ServerLog } from "../../server/events.js";
import { isSameSecret } from "../../sockets/same-secret.js";
import type { Asset } from "../bundle.js";
import { isLoopbackHost, refuse, refuseUpgrade, reply, replyJson } from "../http.js";
import { jsonReader, MAX_FRAME_BYTES } from "../visitor.js";
import type { Dispatch } from "./dispatch.js";
import { cookieFor, Doorman, SIGN_IN, sessionOf } from "./doorman.js";
import type { Handsets } from "./handsets.js";
import type { ConsoleSetup } from "./messages.js";
import { CLOSED, type Me } from "./protocol.js";
import { answerRecordings } from "./recordings.js";

const MAX_PAGES = 200;
const MAX_CONNECTIONS = 2000;
const MAX_CONNECTIONS_OF_AN_ADDRESS = 400;
const PATIENCE_MS = 10_000;
const REFUSALS = {
  wrong: [401, "That is not right. Check the name and the password, or ask for a new link."],
  "too-many": [429, "There have been too many wrong guesses. Wait a minute, or use a link."],
} as const;

const readSignIn = jsonReader(SIGN_IN);

export interface Crew {
  readonly assets: ReadonlyMap<string, Asset>;
  readonly handsets: Handsets;
  readonly dispatch: Dispatch;
  readonly log: ServerLog;
  fleet(): Fleet;
}

export async function serveCrew(setup: ConsoleSetup, crew: Crew): Promise<void> {
  const site = new Site(setup.recordings, crew);
  const server = createServer(
    {
      ...setup.certificate,
      handshakeTimeout: PATIENCE_MS,
      requestTimeout: PATIENCE_MS,
      connectionsCheckingInterval: PATIENCE_MS / 10,
    },
    (request, response) => site.answer(request, response).catch(() => response.destroy()),
  );
  server.setTimeout(3 * PATIENCE_MS);
  server.on("upgrade", (...upgrade) => site.upgrade(...upgrade));
  limitConnections(server);
  const { address, port } = setup.at;
  await once(server.listen(port, address), "listening").catch((error: NodeJS.ErrnoException) => {
    const cause = error.code === "EADDRINUSE" ? "it is in use by another program" : error.message;
    throw new InputError(`--console cannot open TCP port ${port} on ${address}: ${cause}.`);
  });
}

function limitConnections(server: Server): void {
  const counts = new Map<string | undefined, number>();
  server.maxConnections = MAX_CONNECTIONS;
  server.on("connection", (socket: Socket) => {
    const { remoteAddress } = socket;
    const change = (by: number): number => {
      const count = (counts.get(remoteAddress) ?? 0) + by;
      if (count > 0) counts.set(remoteAddress, count);
      else counts.delete(remoteAddress);
      return count;
    };
    socket.once("close", () => change(-1));
    if (change(1) > MAX_CONNECTIONS_OF_AN_ADDRESS) socket.destroy();
  });
}

class Site {
  readonly #recordings: string | undefined;
  readonly #crew: Crew;
  readonly #doorman: Doorman;
  readonly #pages = new WebSocketServer({ noServer: true, maxPayload: MAX_FRAME_BYTES });
  readonly #sessions = new WeakMap<WebSocket, string | undefined>();

  constructor(recordings: string | undefined, crew: Crew) {
    this.#recordings = recordings;
    this.#crew = crew;
    this.#doorman = new Doorman(crew.fleet, crew.log);
  }

  async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const isRead = request.method === "GET" || request.method === "HEAD";
    if (!this.#doorman.mayAsk(request)) return refuse(response, 429, "Too many requests.");
    if (!this.#isOurs(request, !isRead))
      return refuse(response, 403, "This is for the console's own page.");
    const url = new URL(request.url ?? "/", "https://console");
    const { pathname: path } = url;
    if (request.method === "POST" && path === "/sign-in") return this.#signIn(request, response);
    if (request.method === "POST" && path === "/sign-out") return this.#signOut(request, response);
    if (!isRead) return refuse(response, 405, "GET only.");
    const asset = this.#crew.assets.get(path === "/dispatch" ? "/" : path);
    if (asset) return reply(response, 200, asset);
    const user = this.#doorman.userOf(request);
    if (path === "/me") {
      const me: Me = user
        ? { user: user.name, dispatcher: user.dispatcher }
        : { asksPassword: hasPasswords(this.#crew.fleet()) };
      return replyJson(response, me);
    }
    if (!/^\/recordings(\/|$)/.test(path)) return refuse(response, 404, "There is no such page.");
    if (!user?.dispatcher) return refuse(response, user ? 403 : 401, "This is for dispatchers.");
    return answerRecordings(this.#recordings, url, response);
  }

  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    const { handsets, dispatch } = this.#crew;
    const user = this.#doorman.userOf(request);
    const room = request.url === "/dispatch" ? dispatch : handsets;
    if (!this.#doorman.mayAsk(request)) refuseUpgrade(socket, "429 Too Many Requests");
    else if (!this.#isOurs(request, true)) refuseUpgrade(socket, "403 Forbidden");
    else if (!user) refuseUpgrade(socket, "401 Unauthorized");
    else if (room === dispatch && !user.dispatcher) refuseUpgrade(socket, "403 Forbidden");
    else if (this.#pages.clients.size >= MAX_PAGES)
      refuseUpgrade(socket, "503 Service Unavailable");
    else {
      this.#pages.handleUpgrade(request, socket, head, (page) => {
        this.#sessions.set(page, sessionOf(request));
        room.admit(user, page);
      });
    }
  }

  /** A browser lets any site send it here, but always says which site it is. */
  #isOurs({ headers: { host = "", origin } }: IncomingMessage, needsOrigin: boolean): boolean {
    const isKnownHost = isLoopbackHost(host) || hasPasswords(this.#crew.fleet());
    return isKnownHost && (origin === undefined ? !needsOrigin : origin === `https://${host}`);
  }

  /** The browser's other tabs must not go on hearing. */
  #signOut(request: IncomingMessage, response: ServerResponse): void {
    const session = sessionOf(request);
    for (const page of this.#pages.clients) {
      if (isSameSecret(this.#sessions.get(page) ?? "", session ?? "")) page.close(CLOSED.signedOut);
    }
    replyJson(response.setHeader("Set-Cookie", cookieFor(undefined)), {});
  }

  async #signIn(request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (!(Number(request.headers["content-length"]) <= MAX_FRAME_BYTES)) {
      return refuse(response.setHeader("Connection", "close"), 413, "That is too long.");
    }
    const claim = readSignIn(Buffer.concat(await request.toArray()).toString());
    if (claim === undefined) return refuse(response, 400, "Give a name and a password, or a link.");
    const outcome = this.#doorman.signIn(request, claim);
    if (typeof outcome === "string")
      return refuse(response, REFUSALS[outcome][0], REFUSALS[outcome][1]);
    replyJson(response.setHeader("Set-Cookie", cookieFor(outcome)), {});
  }
}
