// Follows the server's events for the dispatchers. It runs in the server's process, so that an
// emergency stays pinned while no page is open.
import type { ServerEvent } from "../../server/events.js";
import type { Service } from "../../server/serve.js";
import type { Alert, GroupView, Overview, UserView } from "./protocol.js";

/** After an acknowledgement, the same user's presses raise no new alert for this long. */
const QUIET_MS = 60_000;

type Presence = { -readonly [key in "group" | "inCallWith"]?: string };

export class Watchman {
  readonly #service: Pick<Service, "fleet" | "server">;
  readonly #present = new Map<string, Presence>();
  readonly #floors = new Map<string, Pick<GroupView, "talkers" | "queue">>();
  /** By type and user. */
  readonly #alerts = new Map<string, Alert>();
  readonly #quietUntilMs = new Map<string, number>();
  readonly #records: boolean;
  #lastId = 0;

  constructor(service: Pick<Service, "fleet" | "server">, records: boolean) {
    this.#service = service;
    this.#records = records;
  }

  note(event: ServerEvent): void {
    if (event.type === "registered") {
      this.#present.set(event.user, this.#present.get(event.user) ?? {});
    } else if (event.type === "unregistered" || event.type === "lost") {
      this.#present.delete(event.user);
    } else if (event.type === "joined" || event.type === "left") {
      // A dispatcher may be a party to the call, and neither party is told of a discreet listener.
      if (event.kind === "monitor") return;
      const key = event.kind === "private" ? "inCallWith" : "group";
      const presence = this.#present.get(event.user);
      if (event.type === "joined")
        this.#present.set(event.user, { ...presence, [key]: event.call });
      else if (presence?.[key] === event.call) presence[key] = undefined;
    } else if (event.type === "floor") {
      const { call, talkers, queue } = event;
      if (talkers.length + queue.length > 0) this.#floors.set(call, { talkers, queue });
      else this.#floors.delete(call);
    } else if ("callType" in event && event.type !== "ended") {
      const { user, call, callType } = event;
      if (callType !== "normal") this.#raise({ user, call, callType });
    }
  }

  /** Gives the alert, unless another dispatcher was first. */
  acknowledge(id: number): Alert | undefined {
    for (const [key, alert] of this.#alerts) {
      if (alert.id !== id) continue;
      this.#alerts.delete(key);
      this.#quietUntilMs.set(key, performance.now() + QUIET_MS);
      return alert;
    }
    return undefined;
  }

  overview(): Overview {
    const { users, groups } = this.#service.fleet;
    const { heard } = this.#service.server.updates;
    return {
      users: [...users.values()].map((user): UserView => {
        const presence = this.#present.get(user.name);
        const { board, version, batteryPercent, signalDbm } = heard.get(user)?.report ?? {};
        const isRadio = user.radio === "lmr";
        const reported = { board, version, batteryPercent, signalDbm };
        return { name: user.name, isRadio, isOn: !!presence, ...presence, ...reported };
      }),
      groups: [...groups.values()]
        .filter(({ mode }) => mode === "on-network")
        .map(({ name, record }) => ({
          name,
          isRecorded: record && this.#records,
          ...(this.#floors.get(name) ?? { talkers: [], queue: [] }),
        })),
      alerts: [...this.#alerts.values()],
    };
  }

  #raise(about: Pick<Alert, "user" | "call" | "callType">): void {
    const key = `${about.callType} ${about.user}`;
    if (this.#alerts.has(key) || performance.now() < (this.#quietUntilMs.get(key) ?? 0)) return;
    this.#alerts.set(key, { id: ++this.#lastId, ...about, dateMs: Date.now() });
  }
}
