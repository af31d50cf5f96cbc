import type { Timers } from "../timers.js";

/**
 * The off-network timers, in ms, and counters: floor control (TS 24.380 11.1.2 and 11.2.2), then
 * call control (TS 24.379 annex B). T206 and T207 follow the group's talk limit.
 */
export const OFF_NETWORK_TIMERS = Object.freeze({
  /** Floor Request repeat. After C201 of them on a silent channel, the floor is taken. */
  T201: 40,
  C201: 3,
  /** End of a talker's media. A queued request that is not renewed lasts as long. */
  T203: 3000,
  /** Floor Queue Position Request repeat. After C204 that an audible talker ignores, it ends. */
  T204: 80,
  C204: 25,
  /** Floor Granted repeat, until the grantee is heard. */
  T205: 80,
  C205: 4,
  /** Inactivity, after which all that was learnt of the other handsets is forgotten. */
  T230: 600000,
  /** How long listeners wait for a grantee to start. */
  T233: 600,
  /** The longest gap between a talker's repeats of Floor Taken; the first ones come sooner. */
  takenRepeat: 500,
  /** A talker unheard for this long no longer holds others off the floor. */
  talkerQuiet: 300,
  /** How often a queued request is renewed. */
  queueRenewal: 1000,
  /** A request that an audible talker ignores for this long has got no answer. */
  noAnswer: 1000,
  /** How many times Floor Release is sent, T205 apart. */
  releaseCount: 3,

  /** How long a probe waits for an announcement before a new call is announced. */
  TFG1: 150,
  /** The refresh interval: the mean gap between announcements of a call. */
  TFG2: 10000,
  /** Probe repeat. */
  TFG3: 40,
  /** Repeat of the message that changes the call's type. They are also TFG12 and CFG12. */
  TFG11: 1000,
  CFG11: 5,
  /** An urgent call that nobody renews becomes a basic one. It is also TFG14. */
  TFG13: 255000,
});

export type OffNetworkTimers = Timers<typeof OFF_NETWORK_TIMERS>;

/** Another make of handset that is granted the floor from the queue gives its user this long. */
export const STANDARD_T233_MS = 3000;

/** A longer round trip stretches the timers no further. */
const SLOWEST_MS = 800;

/**
 * The timers for a link with this round trip. They stay as set while it fits into the time for
 * which a silent channel is asked for, and none is ever shortened.
 */
export function timersFor(set: OffNetworkTimers, roundTripMs: number): OffNetworkTimers {
  if (roundTripMs <= set.C201 * set.T201) return set;
  const trips = (count: number): number => Math.ceil(count * Math.min(roundTripMs, SLOWEST_MS));
  return {
    ...set,
    T201: Math.max(set.T201, trips(1.5 / set.C201)),
    T203: Math.max(set.T203, trips(5)),
    T204: Math.max(set.T204, trips(0.25)),
    T205: Math.max(set.T205, trips(3 / set.C205)),
    T233: Math.max(set.T233, trips(4)),
    talkerQuiet: Math.max(set.talkerQuiet, trips(3)),
    noAnswer: Math.max(set.noAnswer, trips(4)),
  };
}
