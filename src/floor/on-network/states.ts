// The on-network floor participant of TS 24.380 6.2.4: what each event does in each state.
// An event that a state does not list is ignored there. Floor Taken, Floor Idle, arriving voice
// and T103 do the same in every `U:` state, and are in talkers.ts.
import {
  acknowledges,
  DENY_CAUSE,
  type FloorMessage,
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
  readonly request: Request;
  /** Tells the user what has become of the press. */
  indicate(request: Request): void;
  enterNoPermission(): void;
  /** Sends Floor Request. */
  enterPendingRequest(): void;
  enterQueued(info: FloorMessage): void;
  enterHasPermission(granted: FloorMessage): void;
  /** Sends Floor Release. */
  enterPendingRelease(): void;
  /** Sends the state's message again, or gives false when its counter has run out. */
  repeat(): boolean;
  /** Moves the transmission's timers on, and gives the reason if it has to end. */
  checkTransmission(): Request | undefined;
}

type Handler = (floor: Actions, message: FloorMessage) => void;

export type State = { readonly [type in FloorMessage["type"]]?: Handler } & {
  readonly pressed?: (floor: Actions) => void;
  readonly released?: (floor: Actions) => void;
  readonly expired?: (floor: Actions) => void;
};

export const STATES: Readonly<Record<StateName, State>> = Object.freeze({
  "Start-stop": state({}),

  "U: has no permission": state({
    pressed: (floor) => floor.enterPendingRequest(),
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
    released: (floor) => floor.enterPendingRelease(),
    // T101
    expired: repeatOrGiveUp,
  }),

  "U: queued": state({
    // The button is still down, so the user talks at once and T132 has nothing to wait for.
    granted: (floor, granted) => floor.enterHasPermission(granted),
    deny: denied,
    "queue-position-info": (floor, info) => {
      if (isQueued(info)) floor.enterQueued(info);
      else floor.enterPendingRequest();
    },
    released: (floor) => floor.enterPendingRelease(),
    // T104
    expired: repeatOrGiveUp,
  }),

  "U: has permission": state({
    granted: (floor, granted) => floor.enterHasPermission(granted),
    revoke: (floor, revoke) => end(floor, outcomeOf(revoke)),
    released: (floor) => floor.enterPendingRelease(),
    expired: (floor) => {
      const reason = floor.checkTransmission();
      if (reason !== undefined) end(floor, reason);
    },
  }),

  // A new press waits here for the Floor Ack, so that it cannot overtake the release.
  "U: pending Release": state({
    ack: (floor, ack) => {
      if (ack.ackedSubtype !== undefined && !acknowledges(ack, "release")) return;
      if (floor.request.state === "requesting") floor.enterPendingRequest();
      else floor.enterNoPermission();
    },
    // T100
    expired: (floor) => {
      if (floor.repeat()) return;
      if (floor.request.state === "requesting") floor.indicate({ state: "no-answer" });
      floor.enterNoPermission();
    },
  }),

  Releasing: state({}),
});

function state(handlers: State): State {
  return Object.freeze(handlers);
}

function isQueued(info: FloorMessage): boolean {
  return info.queueInfo?.position !== POSITION_NOT_QUEUED;
}

function denied(floor: Actions, deny: FloorMessage): void {
  floor.indicate({ state: "denied", cause: deny.reject?.cause ?? DENY_CAUSE.other });
  floor.enterNoPermission();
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
