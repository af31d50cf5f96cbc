// On-network call control: which call the handset should be in, and getting it back there.

import type { CallType } from "../../floor/rank.js";
import type { OnNetworkGroup, Settings } from "../../settings.js";
import {
  type Call,
  type CallControl,
  type CallEvents,
  SET_UP_WAIT_MS,
  type Service,
  type Urgency,
} from "../call.js";
import { Drops } from "../drops.js";
import { CallList } from "./call-list.js";
import { uriOfUser } from "./identity.js";
import type { HandsetPorts } from "./negotiation.js";
import type { NetworkCall } from "./network-call.js";
import { failureToShow, isOurDoing, isRefusal, type Outcome } from "./outcome.js";
import { Publisher } from "./publisher.js";
import { backoffMs, Registration } from "./registration.js";
import { Rota } from "./rota.js";
import type { UserAgent } from "./user-agent.js";

export class NetworkCalls implements CallControl<OnNetworkGroup> {
  readonly drops = new Drops();
  /** Only for a handset that dozes. */
  readonly rota: Rota | undefined;
  readonly #ports: HandsetPorts;
  readonly #settings: Settings;
  readonly #events: CallEvents;
  /** Without a server there are no calls, and no socket is opened. */
  readonly #calls: CallList | undefined;
  readonly #registration: Registration | undefined;
  readonly #publisher: Publisher | undefined;
  #group: OnNetworkGroup | undefined;
  #callType: CallType = "normal";
  /** The group call and the private call that this handset has asked for, until each is up. */
  #joining: NetworkCall | undefined;
  #dialling: NetworkCall | undefined;
  #serviceWithoutCall: Service = "searching";
  #registrations = 0;
  #joinFailures = 0;
  #joinAtMs = 0;
  /** Until then a press is waiting for the call of a prearranged group. */
  #wantedUntilMs = 0;

  constructor(ports: HandsetPorts, settings: Settings, events: CallEvents) {
    this.#ports = ports;
    this.#settings = settings;
    this.#events = events;
    ports.link.watch(() => {
      this.#followLink();
      events.changed();
    });
    if (settings.server === undefined) return;
    const calls = new CallList(ports, settings, settings.server, this.drops, events, {
      screen: (kind, uri, callType) => this.#screen(kind, uri, callType),
      started: (call) => this.#started(call),
      ended: (call, outcome, wasUp) => this.#ended(call, outcome, wasUp),
      moved: () => this.#registration?.checkIfStale(),
    });
    this.#calls = calls;
    const publisher = new Publisher(ports, settings, calls.agent, () => this.#published());
    this.#publisher = publisher;
    this.#registration = new Registration(ports, settings, calls.agent, {
      call: () => calls.present,
      isInDirectTalk: () => events.isInDirectTalk?.() ?? false,
      registered: (response) => {
        publisher.registered(response);
        this.#registered();
      },
      lost: (service) => this.#lost(service),
      callGone: () => {
        publisher.doubt();
        calls.present?.forget();
        events.changed();
      },
    });
    if (settings.power === "saving") this.rota = new Rota(ports.clock, calls, this.#registration);
    this.#followLink();
  }

  /** Between two calls it stays "ready" for the moment that there is no `call`. */
  get service(): Service {
    if (this.#ports.link.address() === undefined) return "down";
    return this.#calls?.present ? "ready" : this.#serviceWithoutCall;
  }

  /** While the link is down the call is out of sight, but it outlasts a short drop. */
  get call(): Call | undefined {
    return this.service === "down" ? undefined : this.#calls?.present?.media;
  }

  /** Even while the link is down. */
  get hasPrivateCall(): boolean {
    return this.#calls?.present?.kind === "private";
  }

  get raised(): Urgency | undefined {
    return this.#calls?.present?.media?.raised;
  }

  /** In a prearranged group, with no call going on. A press starts one. */
  get standby(): boolean {
    return this.#isPrearranged && this.service === "ready" && !this.#calls?.present;
  }

  /** The URI that is being dialled. The group call goes on until the callee answers. */
  get calling(): string | undefined {
    return this.#dialling?.uri;
  }

  get dropped(): number {
    return this.drops.total;
  }

  get agent(): UserAgent | undefined {
    return this.#calls?.agent;
  }

  /**
   * Changes with each registration, and is undefined unless the server may know of updates. One
   * that refuses this handset may hold the settings that it lacks.
   */
  get serverEpoch(): number | undefined {
    if (this.registered) return this.agent?.peer === "keyup" ? this.#registrations : undefined;
    return this.#serviceWithoutCall === "refused" ? -this.#registrations : undefined;
  }

  get registered(): boolean {
    return this.#registration?.registered ?? false;
  }

  /** The first release of Keyup's server has only chat groups. */
  get #isPrearranged(): boolean {
    return this.#group?.call === "prearranged" && this.#calls?.agent.peer !== "first-keyup";
  }

  /** A private call goes on, and the handset joins this group after it. */
  select(group: OnNetworkGroup | undefined): void {
    if (group?.uri === this.#group?.uri) return;
    this.#group = group;
    this.#joinFailures = this.#joinAtMs = this.#wantedUntilMs = 0;
    if (this.#registration?.registered) this.#serviceWithoutCall = "ready";
    this.#stopJoining();
    this.#calls?.hangUp((kind) => kind === "group");
    this.#publisher?.select(group);
    this.#joinIfFree();
  }

  /** The user has pressed to talk. */
  talk(): void {
    if (!this.standby || this.#dialling) return;
    this.#wantedUntilMs = this.#ports.clock.nowMs() + SET_UP_WAIT_MS;
    this.#joinIfFree();
  }

  setCallType(callType: CallType): void {
    this.#callType = callType;
  }

  /** With undefined, the battery is low no more. */
  reportBattery(lowPercent: number | undefined): void {
    this.#registration?.reportBattery(lowPercent);
  }

  dial(userName: string): void {
    const uri = uriOfUser(this.#settings, userName);
    if (uri === this.calling || this.#calls?.find("private", uri)) return;
    if (!this.#registration?.registered || this.service === "down") {
      this.#events.failed("unreachable");
      return;
    }
    this.hangUp();
    this.#dialling = this.#calls?.place("private", uri, this.#callType);
    this.#events.changed();
  }

  /** Ends a private call, or the dialling of one, and goes back to the group. */
  hangUp(): void {
    this.#stopDialling();
    this.#calls?.hangUp((kind) => kind !== "group");
    this.#joinIfFree();
  }

  /** Floor control has had no answer, so the server is probed now. */
  check(): void {
    this.#registration?.check();
    this.#calls?.present?.verify();
    this.#calls?.announce();
  }

  /** Joins the group if nothing stands in the way, and reports whatever has changed. */
  #joinIfFree(): void {
    const nowMs = this.#ports.clock.nowMs();
    const calls = this.#calls;
    const uri = this.#group?.uri;
    const free = this.registered && this.#publisher?.settled && !calls?.present && !this.#joining;
    if (free && uri !== undefined && nowMs >= this.#joinAtMs) {
      if (!this.#isPrearranged) {
        this.#joining = calls?.place("chat", uri, this.#callType);
      } else if (this.#publisher?.failure === undefined) {
        this.#serviceWithoutCall = "ready";
        // Somebody else's call may be coming in at this moment.
        if (nowMs < this.#wantedUntilMs) {
          this.#joining =
            calls?.find("group", uri) ?? calls?.place("prearranged", uri, this.#callType);
        }
      }
    }
    this.#events.changed();
  }

  #followLink(): void {
    const address = this.#ports.link.address();
    if (address === undefined) return;
    if (!this.#registration?.linkUp(address)) this.#forget();
    this.#calls?.announce();
  }

  #screen(kind: Call["kind"], uri: string, callType: CallType): number | undefined {
    const refusal = kind === "group" ? this.#screenGroup(uri) : undefined;
    if (refusal !== undefined) return refusal;
    const call = this.#calls?.present;
    const peer = call?.kind === "private" ? call.uri : this.calling;
    // Two users who dial each other at once both want the call.
    const isWanted = kind === "private" && uri === peer;
    const cutsIn = callType === "emergency" && (kind === "private" || uri === this.#group?.uri);
    // A press in a prearranged group is waiting for this very call.
    const isAwaited = kind === "group" && uri === this.#group?.uri && this.#isPrearranged;
    const isBusy = cutsIn
      ? this.#events.isBusy(callType)
      : peer !== undefined || (!isAwaited && this.#events.isBusy("normal"));
    return isBusy && !isWanted ? 486 : undefined;
  }

  #screenGroup(uri: string): number | undefined {
    const group = this.#settings.groups.find((it) => it.uri === uri);
    if (group?.mode !== "on-network") return 403;
    if (this.#group === undefined) return 486;
    if (group.call !== "prearranged") return undefined;
    // Two members who start the call at once are both in it, each by their own INVITE.
    const present = this.#calls?.present;
    const isIn = this.#joining?.isOurs || (present?.isOurs && present.uri === uri);
    return isIn || uri !== this.#group.uri ? 486 : undefined;
  }

  #started(call: NetworkCall): void {
    this.#stopJoining();
    if (call.kind === "private") this.#stopDialling();
    if (call.kind === "group") {
      this.#serviceWithoutCall = "ready";
      this.#joinFailures = this.#wantedUntilMs = 0;
    }
    this.#events.changed();
  }

  #ended(call: NetworkCall, outcome: Outcome, wasUp: boolean): void {
    if (isOurDoing(outcome)) return;
    // Two ends that call each other at once get one call, which may be the incoming one.
    const incoming = call.media ? undefined : this.#calls?.find(call.kind, call.uri);
    if (call === this.#joining) {
      this.#joining = incoming;
      if (!incoming) this.#joinFailed(outcome);
    } else if (call === this.#dialling) {
      this.#dialling = incoming;
      if (!incoming) this.#diallingFailed(outcome);
    } else if (wasUp) {
      if (outcome === "gone") this.#publisher?.doubt();
      const isOver = outcome === "released" && this.#isPrearranged;
      const wasOurGroup = call.kind === "group" && call.uri === this.#group?.uri;
      if (wasOurGroup && !isOver) this.#joinLater("searching");
      else if (outcome === "gone") this.#registration?.refreshWithin(0);
      this.#joinIfFree();
    }
  }

  #joinFailed(outcome: Outcome): void {
    if (outcome === "no-media") this.#joinLater("no-media");
    else this.#joinLater(isRefusal(outcome) ? "refused" : "searching");
    this.#events.changed();
  }

  #diallingFailed(outcome: Outcome): void {
    this.#events.changed();
    this.#events.failed(failureToShow(outcome));
  }

  /** The next join follows a REGISTER, in case the server has forgotten this handset. */
  #joinLater(service: Service): void {
    const delayMs = backoffMs(this.#ports.random, this.#joinFailures++, service === "refused");
    this.#serviceWithoutCall = service;
    this.#joinAtMs = this.#ports.clock.nowMs() + delayMs;
    this.#registration?.refreshWithin(delayMs);
  }

  #registered(): void {
    this.#registrations++;
    if (this.#group === undefined) this.#serviceWithoutCall = "ready";
    this.#joinIfFree();
  }

  /** A chat group may take an INVITE without an affiliation. A prearranged one is deaf without. */
  #published(): void {
    const failure = this.#publisher?.failure;
    if (this.#isPrearranged && failure !== undefined) {
      this.#joinFailed(failure);
      return;
    }
    if (this.#isPrearranged) this.#joinAtMs = 0;
    this.#joinIfFree();
  }

  #lost(service: Service): void {
    this.#forget();
    this.#serviceWithoutCall = service;
    this.#events.changed();
  }

  #forget(): void {
    const wasDialling = this.#dialling !== undefined;
    this.#calls?.forget();
    this.#publisher?.forget();
    this.#joining = this.#dialling = undefined;
    this.#joinFailures = this.#joinAtMs = 0;
    this.#serviceWithoutCall = "searching";
    if (wasDialling) this.#events.failed("unreachable");
  }

  #stopJoining(): void {
    this.#joining?.cancel();
    this.#joining = undefined;
  }

  #stopDialling(): void {
    this.#dialling?.cancel();
    this.#dialling = undefined;
  }
}
