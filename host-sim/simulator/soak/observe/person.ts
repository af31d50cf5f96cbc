import type { Screen, Shows } from "../../../../hal/ports/display.js";
import type { Fleet, Group, User } from "../../../fleet/fleet.js";
import type { Action, Scenario } from "../../scenario/scenario.js";
import { History } from "./history.js";
import { Sound } from "./sound.js";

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
  readonly dialledAtMs = new History(Number.NEGATIVE_INFINITY);
  /** The call type that was set when the button last went down. */
  readonly pressType = new History("normal");
  readonly choseOverriding = new History(false);
  readonly selected: History<Group | undefined>;
  readonly views: History<View>;
  readonly sound = new Sound();
  readonly voiceSentAtMs: number[] = [];
  readonly #fleet: Fleet;
  #callType = "normal";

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
  }

  act(action: Action, atMs: number): void {
    if (action.do === "press" || action.do === "release") {
      if (!this.button.last) this.pressType.set(atMs, this.#callType);
      this.button.set(atMs, action.do === "press");
    } else if (action.do === "restart") {
      // A button that is down at power-on has not been pressed.
      this.button.set(atMs, false);
      this.poweredAtMs.set(atMs, atMs);
      this.#callType = "normal";
      this.choseOverriding.set(atMs, false);
    } else if (action.do === "command") {
      const { command } = action;
      if (command.do === "call") this.dialledAtMs.set(atMs, atMs);
      if (command.do === "callType") this.#callType = command.callType;
      if (command.do === "select") this.selected.set(atMs, this.#fleet.groups.get(command.group));
      if (command.do === "choose") {
        this.choseOverriding.set(atMs, command.overridingOnly && this.user.mayChooseOverriding);
      }
    }
  }

  see(screen: Screen, atMs: number): void {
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
    // A press hides the word CALLING, so dialling lasts until the screen shows that it is over.
    const isHidden = ["requesting", "no-service"].includes(shows);
    const hasDialled = last.behind !== undefined || this.dialledAtMs.last === atMs;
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

  #groupView(shows: Shows, queuePosition: number | undefined): View {
    const title = this.selected.last?.name ?? "";
    return { shows, call: title, kind: "group", title, queuePosition };
  }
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
