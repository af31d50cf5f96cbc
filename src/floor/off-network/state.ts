import type { QueuedUser } from "../../wire/floor-message.js";
import type { Claim } from "../rank.js";

export type StateName =
  | "Start-stop"
  | "O: silence"
  | "O: has no permission"
  | "O: pending request"
  | "O: has permission"
  | "O: pending granted"
  | "O: queued";

/** A Floor Granted that has been checked against the fleet. */
export interface Grant {
  readonly granter: number;
  readonly grantee: Claim;
  readonly queue: readonly QueuedUser[];
}

/** What each event does in one state (TS 24.380 7.2.3). An event that is left out does nothing. */
export interface Reactions<Floor> {
  enter?(floor: Floor): void;
  press?(floor: Floor): void;
  release?(floor: Floor): void;
  /** The user has declared or ended an urgent call type, and `floor.own` has its new rank. */
  rankChanged?(floor: Floor): void;
  floorRequest?(floor: Floor, asker: Claim): void;
  floorTaken?(floor: Floor, taker: Claim): void;
  floorRelease?(floor: Floor, ssrc: number): void;
  floorGrantedToMe?(floor: Floor, grant: Grant): void;
  floorGrantedToOther?(floor: Floor, grant: Grant): void;
  /** Only a Floor Deny for this user, from the arbiter. */
  floorDeny?(floor: Floor, cause: number): void;
  queuePositionRequest?(floor: Floor, asker: Claim): void;
  /** Only a Floor Queue Position Info for this user, from the arbiter. */
  queuePositionInfo?(floor: Floor, position: number): void;
  /** Voice, or an answer to a request, which only a talker gives. */
  media?(floor: Floor, ssrc: number): void;
  /** Follows an event that changed whose the floor is, and the expiry of T203 or T233. */
  talkerChanged?(floor: Floor): void;
  /** The time that the state last gave to `floor.wait` has come. */
  timer?(floor: Floor): void;
}
