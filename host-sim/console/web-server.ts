import { once } from "node:events";
import { createServer, type IncomingMessage, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { type WebSocket, WebSocketServer } from "ws";
import { InputError } from "../files/input-error.js";
import { LOOPBACK } from "../sockets/node-ports.js";
import type { Asset } from "./bundle.js";

const DEFAULT_PORT = 8380;
const MAX_PAGES = 8;
const MAX_FRAME_BYTES = 4096;

const HEADERS = {
  "Content-Security-Policy":
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; base-uri 'none'; frame-ancestors 'none'",
  "Cross-Origin-Resource-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-store",
};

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
    const reply = (status: number, { type, body }: Asset) =>
      response.writeHead(status, { ...HEADERS, "Content-Type": withCharset(type) }).end(body);
    const refuse = (status: number, body: string) => reply(status, { type: "text/plain", body });
    if (!isOurs(request)) return refuse(403, `Open this page at ${LOOPBACK} or localhost.\n`);
    if (request.method !== "GET" && request.method !== "HEAD") return refuse(405, "GET only.\n");
    const asset = site.assetAt(request.url?.split("?")[0] ?? "");
    return asset ? reply(200, asset) : refuse(404, "There is no such page.\n");
  });
  server.on("upgrade", (request, socket, head) => {
    // A browser lets any site open a WebSocket to any address, but always says which site it is.
    const welcome = isOurs(request) && request.headers.origin !== undefined;
    if (welcome && sockets.clients.size < MAX_PAGES) {
      sockets.handleUpgrade(request, socket, head, (page) => site.admit(page));
    } else {
      const status = welcome ? "503 Service Unavailable" : "403 Forbidden";
      socket.on("error", () => {}).end(`HTTP/1.1 ${status}\r\n\r\n`, () => socket.destroy());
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

/** Any other Host is a name that was pointed at this machine. The port may be a tunnel's. */
function isOurs({ headers: { host = "", origin } }: IncomingMessage): boolean {
  const isLoopback = /^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host);
  return isLoopback && (origin === undefined || origin === `http://${host}`);
}

function withCharset(type: string): string {
  return type.startsWith("text/") ? `${type}; charset=utf-8` : type;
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
