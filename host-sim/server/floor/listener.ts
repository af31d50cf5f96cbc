import { type Hear, hearsOverridden, hearsOverriding } from "../../../src/floor/hearing.js";
import type { Talker } from "../../../src/floor/machine.js";
import { type FloorRules, indicatorFor } from "../../../src/floor/rank.js";
import type { FloorMessage } from "../../../src/wire/floor-message.js";
import type { TalkerView } from "./talker-view.js";

/** Whoever is told of talkers and sent their voice: a party, or the far side of a trunk. */
export interface Recipient {
  /** Undefined for a trunk or a recorder. */
  readonly uri: string | undefined;
  /** The streams of a dual override that it may hear. */
  readonly hear: Hear;
  /** It is owed nothing outside a dual override, like a discreet listener. */
  readonly overridesOnly: boolean;
  readonly mayRequest: boolean;
  sendFloor(message: FloorMessage): void;
  sendVoice(packet: Uint8Array): void;
}

/**
 * The server's state towards one participant without the floor (TS 24.380 6.3.5): Floor Idle or
 * Floor Taken, once for the ordinary talker and once, with the dual floor bit, for the overriding.
 */
export class Listener {
  readonly recipient: Recipient;
  readonly #ssrc: number;
  readonly #rules: FloorRules;
  #sequence = 0;
  #ordinary: Talker | undefined;
  #overriding: Talker | undefined;
  /** The last message about each of the two, oldest first. */
  #notices: { readonly dual: boolean; readonly message: FloorMessage }[] = [];

  constructor(recipient: Recipient, ssrc: number, rules: FloorRules) {
    this.recipient = recipient;
    this.#ssrc = ssrc;
    this.#rules = rules;
  }

  /** Whether this listener gets the voice of the overriding talker, or else the ordinary one. */
  hears(overriding: boolean, view: TalkerView): boolean {
    if (view.overriding === undefined) return !this.recipient.overridesOnly;
    return overriding ? hearsOverriding(this.recipient.hear) : hearsOverridden(this.recipient.hear);
  }

  /** Says what has changed. All are told who overrides, and talkers are told of each other, heard or not. */
  update(view: TalkerView): void {
    const talking = this.#isSelf(view.ordinary) || this.#isSelf(view.overriding);
    const ordinary = talking || this.hears(false, view) ? view.ordinary : undefined;
    const { overriding } = view;
    // The end of a dual floor is told first, unless its talker stays on as the only one: that
    // talker is named again first, so that there is no moment without it.
    if (this.#overriding && !overriding && this.#overriding !== ordinary)
      this.#tell(true, undefined);
    if (ordinary !== this.#ordinary || this.#sequence === 0) this.#tell(false, ordinary);
    if (overriding !== this.#overriding) this.#tell(true, overriding);
  }

  repeat(): void {
    for (const { message } of this.#notices) this.recipient.sendFloor(message);
  }

  /** Stops repeating the end of a dual override, which T103 has seen to by now. */
  forgetOverride(): void {
    if (!this.#overriding) this.#notices = this.#notices.filter(({ dual }) => !dual);
  }

  #tell(dual: boolean, talker: Talker | undefined): void {
    if (dual) this.#overriding = talker;
    else this.#ordinary = talker;
    this.#notices = this.#notices.filter((notice) => notice.dual !== dual);
    // A talker has Floor Granted instead.
    if (this.#isSelf(talker)) return;
    const message: FloorMessage = {
      type: talker ? "taken" : "idle",
      ssrc: this.#ssrc,
      sequence: ++this.#sequence & 0xffff,
      indicator: indicatorFor(talker, this.#rules, dual),
      grantedParty: talker?.uri,
      mayRequest: talker && this.recipient.mayRequest,
      subjectSsrc: talker?.ssrc,
    };
    this.#notices.push({ dual, message });
    this.recipient.sendFloor(message);
  }

  #isSelf(talker: Talker | undefined): boolean {
    return talker?.uri !== undefined && talker.uri === this.recipient.uri;
  }
}
