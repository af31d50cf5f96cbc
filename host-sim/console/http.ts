// What every web server of the console says in the same way.
import type { ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import type { Asset } from "./bundle.js";

export const HEADERS = {
  "Content-Security-Policy":
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; base-uri 'none'; frame-ancestors 'none'",
  "Cross-Origin-Resource-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-store",
};

export function reply(response: ServerResponse, status: number, { type, body }: Asset): void {
  const charset = type.startsWith("text/") ? "; charset=utf-8" : "";
  response.writeHead(status, { ...HEADERS, "Content-Type": type + charset }).end(body);
}

export function replyJson(response: ServerResponse, value: unknown): void {
  reply(response, 200, { type: "application/json", body: JSON.stringify(value) });
}

export function refuse(response: ServerResponse, status: number, text: string): void {
  reply(response, status, { type: "text/plain", body: `${text}\n` });
}

/** @param status Such as "403 Forbidden". */
export function refuseUpgrade(socket: Duplex, status: string): void {
  socket.on("error", () => {}).end(`HTTP/1.1 ${status}\r\n\r\n`, () => socket.destroy());
}

/** Any other Host is a name that was pointed at this machine. The port may be a tunnel's. */
export function isLoopbackHost(host: string): boolean {
  return /^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host);
}
