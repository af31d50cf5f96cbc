// The on-network floor participant of TS 24.380 6.2.4: what each event does in each state.
// An event that a state does not list is ignored there. In every `U:` state, Floor Taken, Floor
// Idle, arriving voice and T103 also say who is heard: that is in talkers.ts.
import {
  acknowledges,
  DENY_CAUSE,
  type FloorFields,
  type FloorMessage,
  INDICATOR,
  isDual,
  POSITION_NOT_QUEUED,
  REVOKE_CAUSE,
} from "../../wire/floor-message.js";
import type { Request } from "../machine.js";

export type StateName =
  | "Start-stop"
  | "U: has no permission"
  | "U: pending Request"
  | "U: queued"
  | "U: has permission"
  | "U: pending Release"
  | "Releasing";

/** What a state can do. Each action that names a state enters it and starts its timer. */
export interface Actions {
  /**
   * The arbiter is another make's. Keyup's repeats Floor Taken, Floor Idle and Floor Revoke, so they
   * prove nothing about a press: `taken`, `idle` and `voice` are events only when this is true.
   */
  readonly standard: boolean;
  readonly request: Request;
  /** This participant is the overriding talker of a dual override. */
  readonly overrides: boolean;
  /** False if the present talker's Floor Taken forbids requests. */
  readonly mayRequest: boolean;
  /** Tells the user what has become of the press. */
  indicate(request: Request): void;
  enterNoPermission(): void;
  /** Sends Floor Request. */
  enterPendingRequest(): void;
  enterQueued(info: FloorMessage): void;
  enterHasPermission(granted: FloorMessage): void;
  /** Sends Floor Request with a new call type, and stays in the state. */
  askAgain(): void;
  /** Sends Floor Release. */
  enterPendingRelease(): void;
  endOverride(): void;
  resetCounter(): void;
  /** Has the state's timer expire as soon as an answer is overdue. */
  hurry(): void;
  /** Sends the state's message again, or gives false when its counter has run out. */
  repeat(): boolean;
  /** Moves the transmission's timers on, and gives the reason if it has to end. */
  checkTransmission(): Request | undefined;
}

type Handler = (floor: Actions, message: FloorMessage) => void;

export type State = { readonly [type in FloorMessage["type"]]?: Handler } & {
  readonly pressed?: (floor: Actions) => void;
  readonly callTypeChanged?: (floor: Actions) => void;
  readonly released?: (floor: Actions) => void;
  readonly voice?: (floor: Actions) => void;
  readonly expired?: (floor: Actions) => void;
};

export const STATES: Readonly<Record<StateName, State>> = Object.freeze({
  "Start-stop": state({}),

  "U: has no permission": state({
    pressed: ask,
    // The arbiter believes in a request that the user has given up, so it is taken back.
    granted: (floor) => floor.enterPendingRelease(),
    revoke: (floor) => floor.enterPendingRelease(),
    "queue-position-info": (floor, info) => {
      if (isQueued(info)) floor.enterPendingRelease();
    },
  }),

  "U: pending Request": state({
    granted: (floor, granted) => floor.enterHasPermission(granted),
    deny: denied,
    "queue-position-info": (floor, info) => {
      if (isQueued(info)) floor.enterQueued(info);
    },
    revoke: revokedUnawares,
    released: (floor) => floor.enterPendingRelease(),
    callTypeChanged: askAgain,
    // T101
    expired: repeatOrGiveUp,
  }),

  "U: queued": state({
    // The button is still down, so the user talks at once and T132 has nothing to wait for.
    granted: (floor, granted) => floor.enterHasPermission(granted),
    deny: denied,
    "queue-position-info": (floor, info) => {
      if (isQueued(info)) floor.enterQueued(info);
      else ask(floor);
    },
    revoke: revokedUnawares,
    // The queue is gone, or about to move. A request that it still holds keeps its place.
    idle: (floor, idle) => {
      if (isDual(idle)) return;
      floor.indicate({ state: "requesting" });
      ask(floor);
    },
    // An arbiter that relays voice is there, whether or not it tells positions.
    voice: (floor) => floor.resetCounter(),
    released: (floor) => floor.enterPendingRelease(),
    callTypeChanged: askAgain,
    // T104
    expired: repeatOrGiveUp,
  }),

  "U: has permission": state({
    granted: (floor, granted) => floor.enterHasPermission(granted),
    revoke: (floor, revoke) => end(floor, outcomeOf(revoke)),
    // Another has the floor alone, so a Floor Revoke was lost, and there is nothing to release.
    taken: (floor, { indicator = 0 }) => {
      if (floor.overrides || indicator & (INDICATOR.dual | INDICATOR.multiTalker)) return;
      floor.indicate({ state: "overridden" });
      floor.enterNoPermission();
    },
    // The overridden talker has stopped.
    idle: (floor) => floor.endOverride(),
    released: (floor) => floor.enterPendingRelease(),
    callTypeChanged: askAgain,
    expired: (floor) => {
      const reason = floor.checkTransmission();
      if (reason !== undefined) end(floor, reason);
    },
  }),

  // A new press waits here for the answer, so that it cannot overtake the release.
  "U: pending Release": state({
    ack: (floor, ack) => {
      if (ack.ackedSubtype === undefined || acknowledges(ack, "release")) leaveRelease(floor);
    },
    // The arbiter can be heard, and has not had the release, so it is too soon to give up.
    granted: (floor) => floor.resetCounter(),
    idle: leaveRelease,
    taken: leaveRelease,
    voice: leaveRelease,
    // Another make of arbiter may never answer, and that must not cost the press.
    pressed: (floor) => {
      if (floor.standard) floor.hurry();
    },
    // T100
    expired: (floor) => {
      const isPressed = floor.request.state === "requesting";
      if (isPressed && floor.standard) ask(floor);
      else if (!floor.repeat()) {
        if (isPressed) floor.indicate({ state: "no-answer" });
        floor.enterNoPermission();
      }
    },
  }),

  Releasing: state({}),
});

function state(handlers: State): State {
  return Object.freeze(handlers);
}

function askAgain(floor: Actions): void {
  floor.askAgain();
}

function isQueued(info: FloorMessage): boolean {
  return info.queueInfo?.position !== POSITION_NOT_QUEUED;
}

function ask(floor: Actions): void {
  if (floor.mayRequest) floor.enterPendingRequest();
  else denied(floor, { reject: { cause: DENY_CAUSE.receiveOnly } });
}

function denied(floor: Actions, { reject }: FloorFields): void {
  floor.indicate({ state: "denied", cause: reject?.cause ?? DENY_CAUSE.other });
  floor.enterNoPermission();
}

/** The grant was lost on the way, and has been taken back. */
function revokedUnawares(floor: Actions, revoke: FloorMessage): void {
  if (floor.standard) end(floor, outcomeOf(revoke));
}

function leaveRelease(floor: Actions): void {
  if (floor.request.state === "requesting") ask(floor);
  else floor.enterNoPermission();
}

/** Only the answers may have been lost, so giving up also releases. */
function repeatOrGiveUp(floor: Actions): void {
  if (!floor.repeat()) end(floor, { state: "no-answer" });
}

function end(floor: Actions, reason: Request): void {
  floor.indicate(reason);
  floor.enterPendingRelease();
}

function outcomeOf(revoke: FloorMessage): Request {
  const cause = revoke.reject?.cause;
  if (cause === REVOKE_CAUSE.preempted) return { state: "overridden" };
  if (cause === REVOKE_CAUSE.burstTooLong) return { state: "timed-out" };
  const alone = cause === REVOKE_CAUSE.onlyOneClient;
  return { state: "denied", cause: alone ? DENY_CAUSE.onlyOneParticipant : DENY_CAUSE.other };
}
