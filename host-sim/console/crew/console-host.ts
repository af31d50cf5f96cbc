// The server's end of the console. The pages are served by another process, at a lower priority, so
// that nothing a page does can delay a call.
import { type ChildProcess, fork } from "node:child_process";
import { extname } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../../files/input-error.js";
import type { Group } from "../../fleet/fleet.js";
import type { Service } from "../../server/serve.js";
import type { Certificate } from "./certificate.js";
import type { ConsoleSetup, ToConsole, ToServer } from "./messages.js";
import { Watchman } from "./watchman.js";

/** It is `.ts` in the source and `.js` in dist/. */
const PROCESS = fileURLToPath(new URL(`process${extname(import.meta.url)}`, import.meta.url));
const OVERVIEW_EVERY_MS = 200;
/** Reports of battery and signal come with no event. */
const REFRESH_EVERY_MS = 5000;
const RESTART_AFTER_MS = 1000;
/** While the console is this far behind, it is sent no voice and no overview. */
const MAX_UNSENT = 200;

export class ConsoleHost {
  readonly #service: Service;
  readonly #setup: Omit<ConsoleSetup, "fleet" | "certificate">;
  readonly #watchman: Watchman;
  readonly #ticker = setInterval(() => this.#tick(), OVERVIEW_EVERY_MS);
  readonly #monitors = new Map<Group, () => void>();
  #process: ChildProcess | undefined;
  #restarter: NodeJS.Timeout | undefined;
  #watching: Extract<ToServer, { is: "watching" }> | undefined;
  #overviewDueMs = 0;
  #unsent = 0;

  constructor(service: Service, setup: Omit<ConsoleSetup, "fleet" | "certificate">) {
    this.#service = service;
    this.#setup = setup;
    this.#watchman = new Watchman(service, setup.recordings !== undefined);
    service.listen((event) => {
      this.#watchman.note(event);
      this.#overviewDueMs = 0;
    });
    service.followers.add({ refresh: () => this.#followFleet() });
  }

  /** Settles once the pages are being served. */
  start(certificate: Certificate): Promise<void> {
    const { fleet, log } = this.#service;
    const child = fork(PROCESS, {
      serialization: "advanced",
      stdio: ["ignore", "ignore", 2, "ipc"],
    });
    this.#process = child;
    this.#unsent = 0;
    this.#send({ is: "setup", ...this.#setup, certificate, fleet });
    return new Promise((resolve, reject) => {
      const onEnd = (): void => {
        reject(new InputError("The console could not be started."));
        if (this.#process !== child) return;
        this.#process = this.#watching = undefined;
        this.#monitor();
        log({ type: "warning", text: "The console has stopped, and is started again." });
        this.#restarter = setTimeout(
          () =>
            this.start(certificate).catch(({ message }) => log({ type: "warning", text: message })),
          RESTART_AFTER_MS,
        );
      };
      child.on("error", onEnd).on("close", onEnd);
      child.on("message", (message: ToServer) => {
        if (message.is === "ready") resolve();
        else if (message.is === "failed") reject(new InputError(message.cause));
        else this.#receive(message);
      });
    });
  }

  close(): void {
    clearInterval(this.#ticker);
    clearTimeout(this.#restarter);
    if (this.#process?.connected) this.#process.disconnect();
    this.#process = undefined;
  }

  #receive(message: Exclude<ToServer, { is: "ready" | "failed" }>): void {
    const { fleet, log } = this.#service;
    this.#overviewDueMs = 0;
    if (message.is === "event") {
      log(message.event);
    } else if (message.is === "watching") {
      this.#watching = message;
      this.#monitor();
    } else if (fleet.users.get(message.by)?.dispatcher) {
      const { by: user, order } = message;
      if (order.do === "acknowledge") {
        const alert = this.#watchman.acknowledge(order.id);
        if (alert)
          log({ type: "dispatch", user, did: "acknowledged", call: alert.call, of: alert.user });
        return;
      }
      const [group, talker] = [fleet.groups.get(order.group), fleet.users.get(order.user)];
      if (group?.mode !== "on-network" || !talker) return;
      log({ type: "dispatch", user, did: "cut-off", call: group.name, of: talker.name });
      this.#service.cutOff(group, talker);
    }
  }

  #followFleet(): void {
    this.#send({ is: "fleet", fleet: this.#service.fleet });
    this.#monitor();
  }

  /** Hears the groups that some dispatcher listens to, and no others. */
  #monitor(): void {
    const { fleet, server } = this.#service;
    const groups = (this.#watching?.groups ?? []).flatMap((name) => fleet.groups.get(name) ?? []);
    for (const [group, stop] of this.#monitors) {
      if (!groups.includes(group) && this.#monitors.delete(group)) stop();
    }
    for (const group of groups) {
      if (group.mode !== "on-network" || this.#monitors.has(group)) continue;
      const stop = server.monitor(group, (packet) => {
        if (this.#unsent < MAX_UNSENT)
          this.#send({ is: "voice", group: group.name, packet: packet.slice() });
      });
      this.#monitors.set(group, stop);
    }
  }

  #tick(): void {
    const isDue = this.#watching?.isWatched && performance.now() >= this.#overviewDueMs;
    if (!isDue || this.#unsent >= MAX_UNSENT) return;
    this.#overviewDueMs = performance.now() + REFRESH_EVERY_MS;
    this.#send({ is: "overview", overview: this.#watchman.overview() });
  }

  #send(message: ToConsole): void {
    const child = this.#process;
    if (!child?.connected) return;
    this.#unsent++;
    child.send(message, () => {
      if (this.#process === child) this.#unsent--;
    });
  }
}
