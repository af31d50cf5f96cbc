// Keeps the server told that this handset answers by itself, and which group may call it.
import type { Crypto } from "../../../hal/ports/crypto.js";
import type { Random } from "../../../hal/ports/random.js";
import type { OnNetworkGroup, Settings } from "../../settings.js";
import { type Content, isSuccess, type SipMessage } from "../../wire/sip.js";
import { header } from "../../wire/sip-headers.js";
import { affiliatedIn, isFromFirstRelease } from "../../wire/sip-keyup.js";
import { encodeAffiliation, encodeSettings } from "../../wire/sip-publication.js";
import { Dialog } from "./dialog.js";
import { addressOf, clientIdOf } from "./identity.js";
import { failureIn, type Outcome } from "./outcome.js";
import { BRISK, type Pace } from "./transactions.js";
import type { UserAgent } from "./user-agent.js";

/** The first call waits for the first PUBLISH, so a server that ignores it is not given long. */
const INTRODUCING: Pace = Object.freeze({ firstGapMs: BRISK.firstGapMs, patienceMs: 2000 });
const SETTINGS = 0;
const AFFILIATION = 1;

export class Publisher {
  /** Why the last affiliation failed, if it did. */
  failure: Outcome | undefined;
  readonly #ports: { readonly random: Random; readonly crypto: Crypto };
  readonly #settings: Settings;
  readonly #agent: UserAgent;
  readonly #onChange: () => void;
  #group: OnNetworkGroup | undefined;
  /** The group that the server was last told of. */
  #told: string | undefined;
  #doing: "nothing" | "publishing" | "publishing, and again after" = "nothing";
  /** The server's entity tags for the two publications (RFC 3903 4.1). */
  #tags: (string | undefined)[] = [];

  constructor(
    ports: { readonly random: Random; readonly crypto: Crypto },
    settings: Settings,
    agent: UserAgent,
    onChange: () => void,
  ) {
    this.#ports = ports;
    this.#settings = settings;
    this.#agent = agent;
    this.#onChange = onChange;
  }

  /** Whether the server has had its chance to learn what a call in the group needs. */
  get settled(): boolean {
    const wanted = this.#wanted;
    return this.#agent.peer !== "unknown" && (wanted === undefined || wanted === this.#told);
  }

  /** Keyup's server needs no affiliation to a chat group, and its first release takes none. */
  get #wanted(): string | undefined {
    const { peer } = this.#agent;
    const needed = peer === "keyup" ? this.#group?.call === "prearranged" : peer === "other";
    return needed ? this.#group?.uri : undefined;
  }

  select(group: OnNetworkGroup | undefined): void {
    this.#group = group;
    if (this.#agent.peer !== "unknown") this.#affiliate(false);
  }

  /** Keyup's server says what it holds. Another may have lost it, so it is told everything again. */
  registered(response: SipMessage): void {
    const { peer } = this.#agent;
    if (peer === "keyup") {
      this.#told = affiliatedIn(response);
      this.#affiliate(false);
    } else if (peer !== "first-keyup") {
      this.#publishSettings();
    }
  }

  /** The server may have forgotten this handset. */
  doubt(): void {
    this.#told = undefined;
  }

  /** The agent has dropped all that was under way. */
  forget(): void {
    this.#doing = "nothing";
    this.#told = this.failure = undefined;
  }

  #publishSettings(): void {
    if (this.#doing !== "nothing") {
      this.#doing = "publishing, and again after";
      return;
    }
    const content = encodeSettings(this.#settings.self.uri, this.#clientId());
    this.#publish(SETTINGS, content, (response) => {
      if (this.#agent.peer !== "keyup")
        this.#agent.peer = response && isFromFirstRelease(response) ? "first-keyup" : "other";
      if (response) this.#affiliate(true);
      else this.#told = this.#wanted;
    });
  }

  #affiliate(evenIfTold: boolean): void {
    const group = this.#wanted;
    if (this.#doing !== "nothing") return;
    if (group === this.#told && !(evenIfTold && group !== undefined)) return;
    const content = encodeAffiliation(this.#settings.self.uri, this.#clientId(), group);
    this.#publish(AFFILIATION, content, (response) => {
      // A server that takes no such PUBLISH goes by its own list of members.
      const isFine = response && (isSuccess(response) || [405, 489, 501].includes(response.status));
      this.failure = isFine ? undefined : failureIn(response);
      this.#told = group;
      this.#affiliate(false);
    });
  }

  #publish(what: number, content: Content, then: (response: SipMessage | undefined) => void): void {
    const agent = this.#agent;
    const address = addressOf(this.#settings);
    const target = this.#settings.sip?.service ?? address;
    const dialog = Dialog.outgoing(this.#ports.random, address, address, target);
    const tag = this.#tags[what];
    const headers = tag ? [...content.headers, `SIP-If-Match: ${tag}`] : content.headers;
    const pace = agent.peer === "unknown" ? INTRODUCING : agent.pace;
    if (this.#doing === "nothing") this.#doing = "publishing";
    agent.request(dialog, "PUBLISH", pace, { headers, body: content.body }, (response) => {
      // 4.1: the server no longer has what the tag stood for, so the publication starts afresh.
      const isLost = tag !== undefined && response?.status === 412;
      if (isLost) this.#tags[what] = undefined;
      else if (response && isSuccess(response))
        this.#tags[what] = header(response.headers, "sip-etag");
      if (isLost) return this.#publish(what, content, then);
      const again = this.#doing !== "publishing";
      this.#doing = "nothing";
      then(response);
      if (again) this.#publishSettings();
      this.#onChange();
    });
  }

  #clientId(): string {
    return clientIdOf(this.#ports.crypto, this.#settings);
  }
}
