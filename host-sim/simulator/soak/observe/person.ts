import type { Screen, Shows } from "../../../../hal/ports/display.js";
import type { Light } from "../../../../hal/ports/indicator.js";
import { modelOf } from "../../../fleet/board-models.js";
import type { Fleet, Group, User } from "../../../fleet/fleet.js";
import type { Action, Scenario } from "../../scenario/scenario.js";
import { Hands, type Intent, TOUCH_MS } from "./hands.js";
import { History } from "./history.js";
import { Sound, WINDOW_MS } from "./sound.js";

export const BADGES: Readonly<Record<string, string>> = {
  emergency: "EMERGENCY",
  "imminent-peril": "PERIL",
};
/** A screen waits this long before it shows that a talker has gone, and shows nothing else meanwhile. */
export const LINGER_MS = 31;
/** The silence in which a chosen group is sure to have been saved. */
const SAVING_MS = 160;

/** What a user is shown. An LMR radio has no screen, so the IWF's view of it stands in. */
export interface View {
  readonly shows: Shows;
  /** The same text for everyone who is in the same call. */
  readonly call: string;
  readonly kind: "group" | "private" | "monitor";
  /** The group, the other party, or for a discreet listener the caller. */
  readonly title: string;
  readonly queuePosition: number | undefined;
  readonly screen?: Screen;
  /** While a private call is being dialled, the screen names the callee and the group goes on. */
  readonly behind?: View;
}

/** One user over a run: what they did, saw and heard, and when voice left their handset. */
export class Person {
  readonly user: User;
  readonly name: string;
  readonly isRadio: boolean;
  readonly toneHz: number;
  readonly button = new History(false);
  /** When the power last came on. */
  readonly poweredAtMs = new History(0);
  /** When the script's last freeze ends. */
  readonly thawsAtMs = new History(0);
  readonly dialledAtMs = new History(Number.NEGATIVE_INFINITY);
  /** The call type that is in force. It outlasts a restart. */
  readonly declared = new History("normal");
  /** All that the user has asked of the handset, by a step, the menu or a gesture. */
  readonly commands: { readonly atMs: number; readonly intent: Intent }[] = [];
  /** The levels that the checkers know are those of the first volume. */
  readonly hasSetVolume = new History(false);
  readonly hands: Hands;
  readonly lights = new History<Light | undefined>(undefined);
  readonly choseOverriding = new History(false);
  readonly selected: History<Group | undefined>;
  readonly views: History<View>;
  readonly sound = new Sound();
  readonly voiceSentAtMs: number[] = [];
  readonly #fleet: Fleet;
  #hasRestarted = false;

  constructor(user: User, { fleet, voices }: Scenario) {
    const voice = voices.get(user.name);
    if (voice === undefined || !("toneHz" in voice)) throw new Error(`${user.name} has no tone.`);
    this.user = user;
    this.name = user.name;
    this.isRadio = user.radio === "lmr";
    this.toneHz = voice.toneHz;
    this.#fleet = fleet;
    this.selected = new History([...fleet.groups.values()].find((g) => g.members.includes(user)));
    this.views = new History(this.#groupView("no-service", undefined));
    this.hands = new Hands(modelOf(user.board), {
      screen: () => this.views.last.screen,
      ptt: (down, atMs) => this.button.set(atMs, down),
      mean: (intent, atMs) => this.#mean(intent, atMs),
    });
  }

  act(action: Action, atMs: number): void {
    this.hands.act(action, atMs);
    if (action.do === "freeze")
      this.thawsAtMs.set(atMs, Math.max(this.thawsAtMs.last, atMs + action.forMs));
    if (action.do !== "restart") return;
    this.#hasRestarted = true;
    this.poweredAtMs.set(atMs, atMs);
    this.choseOverriding.set(atMs, false);
  }

  /** An urgent type counts only if the fleet ranks it, and gives this user the right. */
  mayDeclare(callType: string): boolean {
    const lists: readonly (readonly string[])[] = [this.user.mayDeclare, this.#fleet.callTypes];
    return callType === "normal" || lists.every((list) => list.includes(callType));
  }

  see(screen: Screen, atMs: number): void {
    this.hands.catchUp(atMs);
    if (this.#hasRestarted) this.#wake(screen, atMs);
    const { shows, title, badges, queuePosition } = screen;
    const isPrivate = badges.includes("PRIVATE");
    const kind = isPrivate ? "private" : badges.includes("MONITOR") ? "monitor" : "group";
    const call = {
      group: title,
      private: `the call of ${[this.name, title].sort().join(" and ")}`,
      monitor: `${this.name}'s monitoring`,
    }[kind];
    const view: View = { shows, call, kind, title, queuePosition, screen };
    const { last } = this.views;
    // A press or a prompt hides the word CALLING, so dialling lasts until it is seen to be over.
    const isHidden =
      ["requesting", "no-service"].includes(shows) ||
      isPrompt(view) ||
      screen.headline === "LOCKED";
    const hasDialled = last.behind !== undefined || atMs - this.dialledAtMs.last <= LINGER_MS;
    const isOnFloor = screen.secondsLeft !== undefined;
    if (isPrivate && hasDialled && isOnFloor && isTalking(last) && last.kind === "group") {
      // The last word of a press is still on its way to the group.
      this.views.set(atMs, { ...last, shows, behind: last });
    } else if (screen.headline === "CALLING" || (isPrivate && hasDialled && isHidden)) {
      this.views.set(atMs, { ...view, behind: this.#groupView(shows, undefined) });
    } else {
      this.views.set(atMs, view);
    }
  }

  seeAtIwf(shows: Shows, queuePosition: number | undefined, atMs: number): void {
    const { last } = this.views;
    if (last.shows === shows && last.queuePosition === queuePosition) return;
    this.views.set(atMs, this.#groupView(shows, queuePosition));
  }

  /** A choice that the power cut may have overtaken is taken to be what the first screen shows. */
  #wake({ title, badges }: Screen, atMs: number): void {
    this.#hasRestarted = false;
    const before = this.declared.at(atMs - TOUCH_MS);
    if (declaredIn(badges) === before) this.declared.set(atMs, before);
    let silentMs = 0;
    let savedAtMs = atMs - TOUCH_MS;
    for (; savedAtMs > 0 && silentMs < SAVING_MS; savedAtMs -= WINDOW_MS) {
      const isBusy = this.sound.isOn(savedAtMs) || isTalking(this.views.at(savedAtMs));
      silentMs = isBusy ? 0 : silentMs + WINDOW_MS;
    }
    const group = this.#fleet.groups.get(title);
    if (this.selected.ever(savedAtMs, atMs, (it) => it === group)) this.selected.set(atMs, group);
  }

  #mean(intent: Intent, atMs: number): void {
    const groups = [...this.#fleet.groups.values()].filter((it) => it.members.includes(this.user));
    const at = groups.indexOf(this.selected.last as Group);
    this.commands.push({ atMs, intent });
    if (intent.do === "call") this.dialledAtMs.set(atMs, atMs);
    else if (intent.do === "select") this.selected.set(atMs, this.#fleet.groups.get(intent.group));
    else if (intent.do === "next-group") this.selected.set(atMs, groups[(at + 1) % groups.length]);
    else if (intent.do === "volume" || intent.do === "other-volume")
      this.hasSetVolume.set(atMs, true);
    else if (intent.do === "callType" && this.mayDeclare(intent.callType)) {
      this.declared.set(atMs, intent.callType);
    } else if (intent.do === "choose") {
      this.choseOverriding.set(atMs, intent.overridingOnly && this.user.mayChooseOverriding);
    }
  }

  #groupView(shows: Shows, queuePosition: number | undefined): View {
    const title = this.selected.last?.name ?? "";
    return { shows, call: title, kind: "group", title, queuePosition };
  }
}

/** The user's own call type, by the badges of a screen. */
export function declaredIn(badges: readonly string[]): string {
  return Object.keys(BADGES).find((type) => badges.includes(BADGES[type] as string)) ?? "normal";
}

/** The calls whose sound may be playing. */
export function callsIn(view: View): View[] {
  return view.behind ? [view, view.behind] : [view];
}

export function isTalking({ shows }: View): boolean {
  return shows === "talking" || shows === "talking-overridden";
}

/** Whether a press is alive: it has the floor, or may still get it. */
export function isAsking(view: View): boolean {
  return isTalking(view) || view.shows === "requesting" || view.shows === "queued";
}

/** In a private call that is up. */
export function isInCall({ kind, behind }: View): boolean {
  return kind === "private" && behind === undefined;
}

/** The prompt of the emergency gesture takes the place of the headline and the lines. */
export function isPrompt({ screen }: View): boolean {
  return screen?.headline === "EMERGENCY?";
}
