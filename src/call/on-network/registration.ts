// Registers, and then keeps asking whether the server is still there and still knows the call.
import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Alarm } from "../../../hal/ports/clock.js";
import type { Endpoint } from "../../../hal/ports/link.js";
import type { Random } from "../../../hal/ports/random.js";
import type { Settings } from "../../settings.js";
import { isChallenge, isSuccess, type SipMessage } from "../../wire/sip.js";
import { header, headerList } from "../../wire/sip-headers.js";
import { ALLOW } from "../../wire/sip-invitation.js";
import { lowBatteryHeader, NAME_IN_USE, SUPPORTS_KEYUP } from "../../wire/sip-keyup.js";
import { decimal, parameter, uriIn } from "../../wire/sip-text.js";
import type { Service } from "../call.js";
import { Dialog } from "./dialog.js";
import { addressOf, registrarOf } from "./identity.js";
import { DOZING_GAP_MS } from "./keep-alives.js";
import { failureIn, isRefusal } from "./outcome.js";
import { BRISK, type Pace, STANDARD } from "./transactions.js";
import type { OnResponse, UserAgent } from "./user-agent.js";

/** The server is asked when nothing has come from it for this long. */
const PROBE_AFTER_MS = 3000;
/** However much media comes, SIP is sent this often, to keep its NAT binding open. */
const LONGEST_SIP_GAP_MS = 20000;
/** Silence for this long is a lost server. A cut of 5 s that starts with a probe still fits. */
export const LOST_AFTER_MS = 9500;
/** Another make's server does not say when it has restarted, so it is told everything this often. */
export const DEFAULT_REFRESH_MS = 30000;

/** Other failures concern only the probe (RFC 5057 5.1). A challenge that stands is a refusal. */
const DISOWNING: readonly number[] = Object.freeze([401, 403, 404, 407, 408, 410, 481, 604]);

const PROBE_GAP_MS = 200;
const RETRY_MS = 1000;
/** A probe makes a long turn, which must not hold up the press or the talker that ended a pause. */
const AFTER_PAUSE_MS = 1000;
/** Once the server is known to be missing, each try is only a few packets. */
const SEARCHING: Pace = Object.freeze({ firstGapMs: PROBE_GAP_MS, patienceMs: 700 });
const EXPIRES_S = 600;
const MAX_SEARCH_BACKOFF_MS = 4000;
const MAX_REFUSED_BACKOFF_MS = 30000;

/** The present call, which is probed in place of the registration. */
export interface ProbedCall {
  readonly dialog: Dialog;
  /** When the last authentic packet of it came. */
  readonly heardAtMs: number;
  probe(pace: Pace, onResponse: OnResponse): void;
}

export interface RegistrationEvents {
  call(): ProbedCall | undefined;
  /** Whether someone is talking in an off-network call, which needs no server. */
  isInDirectTalk(): boolean;
  /** Follows every REGISTER that succeeds. */
  registered(response: SipMessage): void;
  /** Everything under way has been forgotten, and the search begins again. */
  lost(service: Service): void;
  /** The server no longer knows the present call. A REGISTER follows. */
  callGone(): void;
}

/** Between half of the wait and all of it, so that a fleet does not come back in step. */
export function backoffMs(random: Random, failures: number, refused: boolean): number {
  const maxMs = refused ? MAX_REFUSED_BACKOFF_MS : MAX_SEARCH_BACKOFF_MS;
  const halfMs = Math.min(250 << Math.min(failures, 8), maxMs) / 2;
  return halfMs + (random.uint32() % halfMs);
}

export class Registration {
  readonly #ports: NetworkPorts;
  readonly #agent: UserAgent;
  readonly #events: RegistrationEvents;
  readonly #alarm: Alarm;
  readonly #dialog: Dialog;
  readonly #refreshMs: number;
  #registered = false;
  #asking = false;
  #failures = 0;
  /** When the server last answered a request. */
  #answeredAtMs = 0;
  #callHeardAtMs = 0;
  #askedAtMs = 0;
  /** Time spent in a pause or in waiting for a talk to end is no silence of the server. */
  #waitedUntilMs = 0;
  #pausedUntilMs = 0;
  #refreshAtMs = 0;
  #expiresS = EXPIRES_S;
  #lowBatteryPercent: number | undefined;

  constructor(
    ports: NetworkPorts,
    settings: Settings,
    agent: UserAgent,
    events: RegistrationEvents,
  ) {
    this.#ports = ports;
    this.#agent = agent;
    this.#events = events;
    this.#alarm = ports.clock.alarm(() => this.#checkIfDue());
    const address = addressOf(settings);
    this.#dialog = Dialog.outgoing(ports.random, address, address, registrarOf(settings));
    this.#refreshMs = settings.sip?.refreshMs ?? DEFAULT_REFRESH_MS;
  }

  get registered(): boolean {
    return this.#registered;
  }

  /** Whether the registration, and any call with it, has outlasted the change of the link. */
  linkUp(address: string): boolean {
    this.#failures = 0;
    if (!this.#registered || address !== this.#agent.address) this.#forget(address);
    this.check();
    return this.#registered;
  }

  /** Asks the server now, unless it is being asked already. */
  check(): void {
    if (this.#asking || this.#agent.address === "") return;
    const { finder } = this.#agent;
    // The last address is tried meanwhile, so a fault of the name server alone costs nothing.
    if (!this.#registered) finder.lookUp((elsewhere) => this.#lookedUp(elsewhere));
    if (finder.isKnown) this.#ask();
  }

  /** Asks the server now, unless it has only just answered. */
  checkIfStale(): void {
    if (this.#ports.clock.nowMs() >= this.#answeredAtMs + RETRY_MS) this.check();
  }

  #lookedUp(elsewhere: Endpoint | undefined): void {
    const { finder, address } = this.#agent;
    if (elsewhere && !this.#registered) {
      finder.endpoint = elsewhere;
      this.#forget(address);
      this.#ask();
      this.#events.lost("searching");
    } else if (!finder.isKnown) {
      this.#lose("searching");
    }
  }

  #ask(): void {
    if (this.#isPaused) this.#waitedUntilMs = this.#ports.clock.nowMs();
    this.#asking = true;
    this.#askedAtMs = this.#ports.clock.nowMs();
    const call = this.#events.call();
    const isOther = this.#agent.peer === "other";
    if (this.#ports.clock.nowMs() >= this.#refreshAtMs || !(call || isOther)) this.#register();
    else this.#probe(call);
  }

  /** In a pause the server is probed only on `check`, and then until it answers. */
  setPaused(isPaused: boolean): void {
    this.#pausedUntilMs = isPaused ? Infinity : this.#ports.clock.nowMs() + AFTER_PAUSE_MS;
    if (this.#isPaused && this.#refreshAtMs > 0) this.#alarm.set(this.#dueMs());
  }

  /** Whether a REGISTER is due so soon. If so, the next `check` sends it. */
  refreshIfDueWithin(withinMs: number): boolean {
    const nowMs = this.#ports.clock.nowMs();
    if (this.#refreshAtMs > nowMs + withinMs) return false;
    this.#refreshAtMs = Math.min(this.#refreshAtMs, nowMs);
    return true;
  }

  /** Brings the next REGISTER forward. */
  refreshWithin(delayMs: number): void {
    const nowMs = this.#ports.clock.nowMs();
    // Out of a call, REGISTER is the probe of Keyup's server anyway. Another gets only this one.
    const waits = this.#agent.peer === "other" && delayMs > 0;
    this.#refreshAtMs = waits ? Math.min(this.#refreshAtMs || Infinity, nowMs + delayMs) : 0;
    this.#alarm.set(nowMs + Math.min(delayMs, PROBE_AFTER_MS));
  }

  reportBattery(lowPercent: number | undefined): void {
    this.#lowBatteryPercent = lowPercent;
    if (this.#agent.peer === "keyup") this.refreshWithin(0);
  }

  /** Nothing has been asked since a pause ended, and what was asked before has been answered. */
  get #isPaused(): boolean {
    return this.#askedAtMs < this.#pausedUntilMs && this.#askedAtMs <= this.#answeredAtMs;
  }

  #heardAtMs(): number {
    // What a call has shown of the server still holds when that call has ended.
    this.#callHeardAtMs = Math.max(this.#callHeardAtMs, this.#events.call()?.heardAtMs ?? 0);
    return Math.max(this.#answeredAtMs, this.#callHeardAtMs);
  }

  #lostAtMs(): number {
    return Math.max(this.#heardAtMs(), this.#waitedUntilMs - PROBE_AFTER_MS) + LOST_AFTER_MS;
  }

  #dueMs(): number {
    const silentMs = this.#heardAtMs() + PROBE_AFTER_MS;
    const probeMs = Math.min(silentMs, this.#answeredAtMs + LONGEST_SIP_GAP_MS);
    return Math.min(Math.max(probeMs, this.#isPaused ? this.#pausedUntilMs : 0), this.#refreshAtMs);
  }

  /** A REGISTER makes the longest of all turns, so it waits for an off-network talk to end. */
  #checkIfDue(): void {
    const [nowMs, dueMs] = [this.#ports.clock.nowMs(), this.#dueMs()];
    const mayWait =
      nowMs < Math.min(this.#askedAtMs + LONGEST_SIP_GAP_MS, this.#refreshAtMs || Infinity);
    if (nowMs < dueMs) {
      this.#alarm.set(dueMs);
    } else if (mayWait && this.#events.isInDirectTalk()) {
      this.#waitedUntilMs = nowMs;
      this.#alarm.set(nowMs + PROBE_GAP_MS);
    } else {
      this.check();
    }
  }

  #register(): void {
    const agent = this.#agent;
    const headers = [agent.contact, `Expires: ${this.#expiresS}`, ALLOW, SUPPORTS_KEYUP];
    const percent = this.#lowBatteryPercent;
    if (percent !== undefined) headers.push(lowBatteryHeader(percent));
    agent.request(this.#dialog, "REGISTER", this.#pace(), { headers }, (response) => {
      const minimumS = decimal(header(response?.headers ?? [], "min-expires")) ?? 0;
      // RFC 3261 10.2.8: the interval was too brief.
      if (response?.status === 423 && minimumS > this.#expiresS) {
        this.#expiresS = minimumS;
        this.#register();
      } else if (response && isSuccess(response)) {
        this.#accepted(response);
        if (percent !== this.#lowBatteryPercent) this.reportBattery(this.#lowBatteryPercent);
      } else {
        this.#failed(response);
      }
    });
  }

  #accepted(response: SipMessage): void {
    const agent = this.#agent;
    agent.registered(response);
    const isKeyup = agent.peer === "keyup" || agent.peer === "first-keyup";
    const halfMs = Math.max(500 * this.#grantedS(response), RETRY_MS);
    this.#refreshAtMs =
      this.#ports.clock.nowMs() + Math.min(halfMs, isKeyup ? Infinity : this.#refreshMs);
    this.#registered = true;
    this.#failures = 0;
    this.#answered();
    this.#events.registered(response);
  }

  #probe(call: ProbedCall | undefined): void {
    const onResponse: OnResponse = (response) => {
      if (response === undefined || this.#isUnproven(response)) return this.#failed(response);
      this.#answered();
      if (call === undefined || call !== this.#events.call() || !this.#disowns(response, call))
        return;
      this.refreshWithin(0);
      this.#events.callGone();
    };
    if (call) call.probe(this.#pace(), onResponse);
    else this.#agent.request(this.#dialog, "OPTIONS", this.#pace(), undefined, onResponse);
  }

  #disowns(response: SipMessage, { dialog }: ProbedCall): boolean {
    if (!DISOWNING.includes(response.status)) return false;
    // Anyone can have the server seal its word that some other dialog does not exist.
    return !this.#agent.sealed || dialog.isSubjectOf(response);
  }

  /** A challenge has no seal, so any number of them may be forged. */
  #isUnproven(response: SipMessage): boolean {
    return this.#agent.sealed && isChallenge(response);
  }

  /** Short of a refusal, the server is not lost for as long as its media comes. */
  #failed(response: SipMessage | undefined): void {
    const nowMs = this.#ports.clock.nowMs();
    const refused = isRefusal(failureIn(response)) && !this.#isUnproven(response as SipMessage);
    if (refused) {
      this.#lose(response?.headers.includes(NAME_IN_USE) ? "name-in-use" : "refused");
    } else if (this.#registered && nowMs < this.#lostAtMs()) {
      this.#asking = false;
      this.#alarm.set(response ? nowMs + RETRY_MS : nowMs);
    } else {
      this.#lose("searching");
    }
  }

  #pace(): Pace {
    if (!this.#registered) return this.#failures === 0 ? BRISK : SEARCHING;
    const probeGapMs = this.#pausedUntilMs === Infinity ? DOZING_GAP_MS : PROBE_GAP_MS;
    const keyupsGapMs = this.#refreshAtMs === 0 ? BRISK.firstGapMs : probeGapMs;
    return {
      firstGapMs: this.#agent.peer === "other" ? STANDARD.firstGapMs : keyupsGapMs,
      patienceMs: this.#lostAtMs() - this.#ports.clock.nowMs(),
    };
  }

  #grantedS({ headers }: SipMessage): number {
    const ours = headerList(headers, "contact").find((it) => uriIn(it) === this.#agent.contactUri);
    const granted = parameter(ours ?? "", "expires") ?? header(headers, "expires");
    return decimal(granted) ?? this.#expiresS;
  }

  #answered(): void {
    this.#asking = false;
    this.#answeredAtMs = this.#ports.clock.nowMs();
    // A REGISTER that was brought forward meanwhile must not follow without a pause.
    this.#alarm.set(this.#refreshAtMs === 0 ? this.#answeredAtMs + PROBE_AFTER_MS : this.#dueMs());
  }

  #lose(service: Service): void {
    const { clock, random } = this.#ports;
    this.#forget(this.#agent.address);
    // The other handset of this name may be switched off at any moment, so that is tried as often.
    this.#alarm.set(clock.nowMs() + backoffMs(random, this.#failures++, service === "refused"));
    this.#events.lost(service);
  }

  #forget(address: string): void {
    this.#agent.restart(address);
    this.#registered = false;
    this.#asking = false;
    this.#refreshAtMs = 0;
  }
}
