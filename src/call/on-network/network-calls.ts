// On-network call control: which call the handset should be in, and getting it back there.
import type { CallType } from "../../floor/rank.js";
import type { OnNetworkGroup, Settings } from "../../settings.js";
import { mcpttId } from "../../wire/mcptt-id.js";
import type { Call, CallControl, CallEvents, CallFailure, Service } from "../call.js";
import { type Attempt, Line, NO_MEDIA } from "./line.js";
import type { HandsetPorts } from "./negotiation.js";
import { backoffMs, isRefusal, Registration } from "./registration.js";

export class NetworkCalls implements CallControl<OnNetworkGroup> {
  readonly #ports: HandsetPorts;
  readonly #settings: Settings;
  readonly #events: CallEvents;
  /** Without a server there is no line, and no socket is opened. */
  readonly #line: Line | undefined;
  readonly #registration: Registration | undefined;
  #group: OnNetworkGroup | undefined;
  #callType: CallType = "normal";
  #joining: Attempt | undefined;
  #dialling: Attempt | undefined;
  #standing: Service = "searching";
  #joinFailures = 0;
  #joinAtMs = 0;

  constructor(ports: HandsetPorts, settings: Settings, events: CallEvents) {
    this.#ports = ports;
    this.#settings = settings;
    this.#events = events;
    ports.link.watch(() => {
      this.#followLink();
      events.changed();
    });
    if (settings.server === undefined) return;
    const line = new Line(ports, settings, settings.server, events, {
      screen: (kind, uri) => this.#screen(kind, uri),
      started: (call) => this.#started(call),
      ended: (call) => this.#ended(call),
      failed: (attempt, status) => this.#failed(attempt, status),
    });
    this.#line = line;
    this.#registration = new Registration(ports, settings, line.agent, {
      dialog: () => line.media.call?.dialog,
      registered: () => this.#registered(),
      lost: (refused) => this.#lost(refused),
      callGone: () => {
        if (line.media.call) line.media.stop(line.media.call);
        events.changed();
      },
    });
    this.#followLink();
  }

  /** Between two calls it stays "ready" for the moment that there is no `call`. */
  get service(): Service {
    if (this.#ports.link.address() === undefined) return "down";
    return this.#line?.media.call ? "ready" : this.#standing;
  }

  /** While the link is down the call is out of sight, but it outlasts a short drop. */
  get call(): Call | undefined {
    return this.service === "down" ? undefined : this.#line?.media.call;
  }

  /** The URI that is being dialled. The group call goes on until the callee answers. */
  get calling(): string | undefined {
    return this.#dialling?.uri;
  }

  get dropped(): number {
    return this.#line ? this.#line.agent.dropped + this.#line.media.dropped : 0;
  }

  /** A private call goes on, and the handset joins this group after it. */
  select(group: OnNetworkGroup | undefined): void {
    if (group?.uri === this.#group?.uri) return;
    this.#group = group;
    this.#joinFailures = this.#joinAtMs = 0;
    if (this.#registration?.registered) this.#standing = "ready";
    this.#stopJoining();
    this.#line?.hangUp(true);
    this.#settle();
  }

  setCallType(callType: CallType): void {
    this.#callType = callType;
  }

  dial(userName: string): void {
    const uri = mcpttId(userName, this.#settings.domain);
    if (uri === this.calling || this.#line?.callWith("private", uri)) return;
    this.hangUp();
    if (!this.#registration?.registered || this.service === "down") {
      this.#events.failed("unreachable");
      return;
    }
    this.#dialling = this.#line?.invite("private", uri, this.#callType);
    this.#events.changed();
  }

  /** Ends a private call, or the dialling of one, and goes back to the group. */
  hangUp(): void {
    this.#stopDialling();
    this.#line?.hangUp(false);
    this.#settle();
  }

  /** Floor control has had no answer, so the server is probed now. */
  check(): void {
    this.#registration?.check();
    this.#line?.media.announce();
  }

  /** Joins the group if nothing stands in the way, and reports whatever has changed. */
  #settle(): void {
    const free = this.#registration?.registered && !this.#line?.media.call && !this.#joining;
    if (free && this.#group && this.#ports.clock.nowMs() >= this.#joinAtMs) {
      this.#joining = this.#line?.invite("group", this.#group.uri, this.#callType);
    }
    this.#events.changed();
  }

  #followLink(): void {
    const address = this.#ports.link.address();
    if (address === undefined) return;
    if (!this.#registration?.linkUp(address)) this.#forget();
    this.#line?.media.announce();
  }

  #screen(kind: Call["kind"], uri: string): number | undefined {
    const listed = this.#settings.groups.some((it) => it.uri === uri && it.mode === "on-network");
    if (kind === "group" && !listed) return 403;
    if (kind === "group" && this.#group === undefined) return 486;
    const call = this.#line?.media.call;
    const peer = call?.kind === "private" ? call.uri : this.calling;
    // Two users who dial each other at once both want the call.
    if (kind === "private" && uri === peer) return undefined;
    return peer !== undefined || this.#events.isBusy() ? 486 : undefined;
  }

  #started(call: Call): void {
    // The attempt that has just succeeded has nothing under way, so stopping it sends nothing.
    this.#stopJoining();
    if (call.kind === "private") this.#stopDialling();
    if (call.kind === "group") {
      this.#standing = "ready";
      this.#joinFailures = 0;
    }
    this.#events.changed();
  }

  #ended(call: Call): void {
    if (call.kind === "group" && call.uri === this.#group?.uri) this.#joinLater("searching");
    this.#settle();
  }

  #failed(attempt: Attempt, status: number): void {
    if (attempt === this.#joining) {
      this.#joining = undefined;
      this.#joinLater(
        status === NO_MEDIA ? "no-media" : isRefusal(status) ? "refused" : "searching",
      );
      this.#events.changed();
    } else {
      this.#dialling = undefined;
      this.#events.changed();
      this.#events.failed(failureOf(status));
    }
  }

  /** The next join follows a REGISTER, in case the server has forgotten this handset. */
  #joinLater(standing: Service): void {
    const delayMs = backoffMs(this.#ports.random, this.#joinFailures++, standing === "refused");
    this.#standing = standing;
    this.#joinAtMs = this.#ports.clock.nowMs() + delayMs;
    this.#registration?.refreshWithin(delayMs);
  }

  #registered(): void {
    if (this.#group === undefined) this.#standing = "ready";
    this.#settle();
  }

  #lost(refused: boolean): void {
    this.#forget();
    if (refused) this.#standing = "refused";
    this.#events.changed();
  }

  #forget(): void {
    const wasDialling = this.#dialling !== undefined;
    this.#line?.forget();
    this.#joining = this.#dialling = undefined;
    this.#joinFailures = this.#joinAtMs = 0;
    this.#standing = "searching";
    if (wasDialling) this.#events.failed("unreachable");
  }

  #stopJoining(): void {
    this.#line?.cancel(this.#joining);
    this.#joining = undefined;
  }

  #stopDialling(): void {
    this.#line?.cancel(this.#dialling);
    this.#dialling = undefined;
  }
}

function failureOf(status: number): CallFailure {
  if (status === 486 || status === 600) return "busy";
  if (status === 404 || status === 604) return "unknown";
  return isRefusal(status) || status === 603 ? "refused" : "unreachable";
}
