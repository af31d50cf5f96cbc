import { once } from "node:events";
import { createServer, type IncomingMessage, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { type WebSocket, WebSocketServer } from "ws";
import { InputError } from "../files/input-error.js";
import { LOOPBACK } from "../sockets/node-ports.js";
import type { Asset } from "./bundle.js";
import { isLoopbackHost, refuse, refuseUpgrade, reply } from "./http.js";
import { MAX_FRAME_BYTES } from "./visitor.js";

const DEFAULT_PORT = 8380;
const MAX_PAGES = 8;

export interface Site {
  assetAt(path: string): Asset | undefined;
  admit(socket: WebSocket): void;
}

export interface WebServer {
  readonly url: string;
  close(): void;
}

/** Serves on loopback only. Without a `port` it takes the usual one, or else any that is free. */
export async function serveSite(site: Site, port: number | undefined): Promise<WebServer> {
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_FRAME_BYTES });
  const server = createServer((request, response) => {
    if (!isOurs(request))
      return refuse(response, 403, `Open this page at ${LOOPBACK} or localhost.`);
    if (request.method !== "GET" && request.method !== "HEAD")
      return refuse(response, 405, "GET only.");
    const asset = site.assetAt(request.url?.split("?")[0] ?? "");
    return asset ? reply(response, 200, asset) : refuse(response, 404, "There is no such page.");
  });
  server.on("upgrade", (request, socket, head) => {
    // A browser lets any site open a WebSocket to any address, but always says which site it is.
    const welcome = isOurs(request) && request.headers.origin !== undefined;
    if (welcome && sockets.clients.size < MAX_PAGES) {
      sockets.handleUpgrade(request, socket, head, (page) => site.admit(page));
    } else {
      refuseUpgrade(socket, welcome ? "503 Service Unavailable" : "403 Forbidden");
    }
  });
  if (!(await listen(server, port ?? DEFAULT_PORT))) {
    if (port !== undefined)
      throw new InputError(`Port ${port} is in use. Choose another with --port.`);
    await listen(server, 0);
  }
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    close() {
      for (const page of sockets.clients) page.terminate();
      server.close();
      server.closeAllConnections();
    },
  };
}

function isOurs({ headers: { host = "", origin } }: IncomingMessage): boolean {
  return isLoopbackHost(host) && (origin === undefined || origin === `http://${host}`);
}

/** False if the port is in use. */
async function listen(server: Server, port: number): Promise<boolean> {
  try {
    await once(server.listen(port, LOOPBACK), "listening");
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EADDRINUSE") return false;
    throw error;
  }
}
