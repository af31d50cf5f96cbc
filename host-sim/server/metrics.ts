// A health check and Prometheus metrics. They hold no names, so they need no signing in.
import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { Counter, collectDefaultMetrics, Gauge, Registry } from "prom-client";
import type { Endpoint } from "../../hal/ports/link.js";
import { InputError } from "../files/input-error.js";
import { Allowances } from "./allowances.js";
import type { Service } from "./serve.js";

const MAX_CONNECTIONS = 32;
const PATIENCE_MS = 5000;
/** Collecting takes milliseconds from the thread that carries the calls. */
const BETWEEN_COLLECTIONS_MS = 100;

/** Serves `/healthz` and `/metrics` over HTTP. */
export async function serveMetrics(service: Service, at: Endpoint): Promise<{ close(): void }> {
  const registry = registryOf(service);
  const collect = collectorOf(registry);
  const requests = new Allowances(100, 200);
  const patience = { requestTimeout: PATIENCE_MS, connectionsCheckingInterval: PATIENCE_MS / 5 };
  const http = createServer(patience, ({ url = "", socket }, response) => {
    const [path] = url.split("?");
    if (socket.destroyed || !requests.take(socket.remoteAddress ?? "")) socket.destroy();
    else if (path === "/metrics") {
      collect().then(
        (text) => answer(response, 200, registry.contentType, text),
        ({ message }: Error) => answer(response, 500, "text/plain", `${message}\n`),
      );
    } else if (path === "/healthz") answer(response, 200, "application/json", healthOf(service));
    else answer(response, 404, "text/plain", "Try /healthz or /metrics.\n");
  });
  http.maxConnections = MAX_CONNECTIONS;
  http.setTimeout(PATIENCE_MS);
  await once(http.listen(at.port, at.address), "listening").catch(
    (error: NodeJS.ErrnoException) => {
      const cause = error.code === "EADDRINUSE" ? "it is in use by another program" : error.message;
      throw new InputError(`--metrics cannot open TCP port ${at.port} on ${at.address}: ${cause}.`);
    },
  );
  return { close: () => http.close().closeAllConnections() };
}

/** Those who ask soon after one collection wait for the next, and share it. */
function collectorOf(registry: Registry): () => Promise<string> {
  let next: Promise<string> | undefined;
  let dueMs = 0;
  const collect = (): Promise<string> => {
    next = undefined;
    dueMs = performance.now() + BETWEEN_COLLECTIONS_MS;
    return registry.metrics();
  };
  return () => {
    next ??= sleep(Math.max(dueMs - performance.now(), 0)).then(collect);
    return next;
  };
}

function healthOf({ isFleetCurrent }: Service): string {
  const fleet = isFleetCurrent ? "current" : "the file has a mistake";
  return `${JSON.stringify({ status: "ok", fleet, uptimeS: Math.floor(process.uptime()) })}\n`;
}

function answer(response: ServerResponse, status: number, type: string, body: string): void {
  response.writeHead(status, { "Content-Type": type, "Cache-Control": "no-store" }).end(body);
}

function registryOf(service: Service): Registry {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });
  const counter = (name: string, help: string, ...labelNames: string[]): Counter =>
    new Counter({ name: `keyup_${name}_total`, help, labelNames, registers });
  const reading = (
    Kind: typeof Gauge | typeof Counter,
    name: string,
    help: string,
    read: () => number,
  ): void => {
    const metric: Gauge | Counter = new (Kind as typeof Gauge)({
      name: `keyup_${name}`,
      help,
      registers,
      collect: () => {
        metric.reset();
        metric.inc(read());
      },
    });
  };
  const requests = counter("floor_requests", "Answers to floor requests", "answer", "call_type");
  const ends = counter("transmissions", "Transmissions, by how they ended", "reason");
  const talk = counter("talk_seconds", "Time for which a floor was held");
  const refusals = counter("refusals", "Refused requests that were logged");
  const warnings = counter("warnings", "Warnings in the log");
  const registered = new Set<string>();
  const floors = new Map<string, { talkers: number; queue: number }>();
  const sum = (key: "talkers" | "queue"): number =>
    [...floors.values()].reduce((total, floor) => total + floor[key], 0);
  const archived = (): number => service.archive?.bytes ?? 0;
  reading(Gauge, "users", "Users in the fleet", () => service.fleet.users.size);
  reading(Gauge, "registered_users", "Users who are on", () => registered.size);
  reading(Gauge, "talkers", "Users who have a floor", () => sum("talkers"));
  reading(Gauge, "queued_users", "Users who wait for a floor", () => sum("queue"));
  reading(Gauge, "recordings_bytes", "The size of the recordings in the index", archived);
  reading(
    Gauge,
    "fleet_current",
    "0 while the fleet file has a mistake",
    () => +service.isFleetCurrent,
  );
  reading(
    Counter,
    "dropped_datagrams_total",
    "Malformed, forged or over a limit",
    () => service.dropped,
  );
  service.listen((event) => {
    if (event.type === "granted" || event.type === "queued" || event.type === "denied") {
      requests.inc({ answer: event.type, call_type: event.callType });
    } else if (event.type === "ended") {
      ends.inc({ reason: event.reason });
      talk.inc(event.talkedMs / 1000);
    } else if (event.type === "floor") {
      const { call, talkers, queue } = event;
      if (talkers.length + queue.length === 0) floors.delete(call);
      else floors.set(call, { talkers: talkers.length, queue: queue.length });
    } else if (event.type === "registered" || event.type === "joined") registered.add(event.user);
    else if (event.type === "unregistered" || event.type === "lost") registered.delete(event.user);
    else if (event.type === "refused") refusals.inc();
    else if (event.type === "warning") warnings.inc();
  });
  return registry;
}
