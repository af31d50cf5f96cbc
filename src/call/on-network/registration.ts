// Registers, and then keeps asking whether the server is still there and still knows the call.
import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Alarm } from "../../../hal/ports/clock.js";
import type { Random } from "../../../hal/ports/random.js";
import type { Settings } from "../../settings.js";
import { isSuccess, type SipMessage } from "../../wire/sip.js";
import { header, headerList } from "../../wire/sip-headers.js";
import { ALLOW } from "../../wire/sip-invitation.js";
import { decimal, parameter, uriIn } from "../../wire/sip-text.js";
import { Dialog } from "./dialog.js";
import { failureIn, isRefusal } from "./outcome.js";
import { BRISK, type Pace } from "./transactions.js";
import type { UserAgent } from "./user-agent.js";

const PROBE_EVERY_MS = 3000;
/** Silence for this long is a lost server. A cut of 5 s that starts with a probe still fits. */
export const LOST_AFTER_MS = 9500;

const PROBE_GAP_MS = 200;
/** Once the server is known to be missing, each try is only a few packets. */
const SEARCHING: Pace = Object.freeze({ firstGapMs: PROBE_GAP_MS, patienceMs: 700 });
const EXPIRES_S = 600;
const MAX_SEARCH_BACKOFF_MS = 4000;
const MAX_REFUSED_BACKOFF_MS = 30000;

export interface RegistrationEvents {
  /** The dialog of the present call, which is probed in place of the registration. */
  dialog(): Dialog | undefined;
  /** Follows every REGISTER that succeeds. */
  registered(): void;
  /** Everything under way has been forgotten, and the search begins again. */
  lost(refused: boolean): void;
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
  #registered = false;
  #asking = false;
  #failures = 0;
  #heardAtMs = 0;
  #refreshAtMs = 0;
  #expiresS = EXPIRES_S;

  constructor(
    ports: NetworkPorts,
    { self, domain }: Settings,
    agent: UserAgent,
    events: RegistrationEvents,
  ) {
    this.#ports = ports;
    this.#agent = agent;
    this.#events = events;
    this.#alarm = ports.clock.alarm(() => this.check());
    this.#dialog = Dialog.outgoing(ports.random, self.uri, self.uri, `sip:${domain}`);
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
    this.#asking = true;
    const dialog = this.#events.dialog();
    if (dialog && this.#ports.clock.nowMs() < this.#refreshAtMs) this.#probe(dialog);
    else this.#register();
  }

  /** Brings the next REGISTER forward. */
  refreshWithin(delayMs: number): void {
    this.#refreshAtMs = 0;
    this.#alarm.set(this.#ports.clock.nowMs() + Math.min(delayMs, PROBE_EVERY_MS));
  }

  #register(): void {
    const headers = [this.#agent.contact, `Expires: ${this.#expiresS}`, ALLOW];
    this.#agent.request(this.#dialog, "REGISTER", this.#pace(), { headers }, (response) => {
      const minimumS = decimal(header(response?.headers ?? [], "min-expires")) ?? 0;
      // RFC 3261 10.2.8: the interval was too brief.
      if (response?.status === 423 && minimumS > this.#expiresS) {
        this.#expiresS = minimumS;
        this.#register();
      } else if (response && isSuccess(response)) {
        this.#heard();
        this.#registered = true;
        this.#failures = 0;
        this.#refreshAtMs = this.#heardAtMs + (this.#grantedS(response) * 1000) / 2;
        this.#events.registered();
      } else {
        this.#lose(isRefusal(failureIn(response)));
      }
    });
  }

  #probe(dialog: Dialog): void {
    this.#agent.request(dialog, "OPTIONS", this.#pace(), undefined, (response) => {
      if (response === undefined) return this.#lose(false);
      this.#heard();
      // A peer that does not take OPTIONS has still shown that it has the call.
      const known = isSuccess(response) || response.status === 405 || response.status === 501;
      if (known || dialog !== this.#events.dialog()) return;
      this.refreshWithin(0);
      this.#events.callGone();
    });
  }

  #pace(): Pace {
    if (!this.#registered) return this.#failures === 0 ? BRISK : SEARCHING;
    return {
      firstGapMs: this.#refreshAtMs === 0 ? BRISK.firstGapMs : PROBE_GAP_MS,
      patienceMs: this.#heardAtMs + LOST_AFTER_MS - this.#ports.clock.nowMs(),
    };
  }

  #grantedS({ headers }: SipMessage): number {
    const ours = headerList(headers, "contact").find((it) => uriIn(it) === this.#agent.contactUri);
    const granted = parameter(ours ?? "", "expires") ?? header(headers, "expires");
    return decimal(granted) ?? this.#expiresS;
  }

  #heard(): void {
    this.#asking = false;
    this.#heardAtMs = this.#ports.clock.nowMs();
    this.#alarm.set(this.#heardAtMs + PROBE_EVERY_MS);
  }

  #lose(refused: boolean): void {
    const { clock, random } = this.#ports;
    this.#forget(this.#agent.address);
    this.#alarm.set(clock.nowMs() + backoffMs(random, this.#failures++, refused));
    this.#events.lost(refused);
  }

  #forget(address: string): void {
    this.#agent.restart(address);
    this.#registered = false;
    this.#asking = false;
    this.#refreshAtMs = 0;
  }
}
