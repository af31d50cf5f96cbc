import type { TimerOverrides } from "../settings.js";

/** The on-network participant's timers, in ms, and counters (TS 24.380 11.1.1 and 11.2.1). */
export const PARTICIPANT_TIMERS = Object.freeze({
  /** Floor Release repeat. 0 follows the measured round trip. */
  T100: 0,
  C100: 10,
  /** Floor Request repeat. 0 follows the measured round trip. */
  T101: 0,
  C101: 10,
  /** End of a talker's media. */
  T103: 4000,
  /** Floor Queue Position Request repeat, which runs for as long as the request is queued. */
  T104: 500,
  C104: 8,
  /** A talker stops when Floor Granted has not been repeated for this long. 0 never stops. */
  grantLapse: 3500,
});

/** Towards another make of server, which may take a repeated release for the next talker's. */
export const STANDARD_PARTICIPANT_TIMERS = Object.freeze({
  ...PARTICIPANT_TIMERS,
  T100: 500,
  C100: 3,
});

/** The floor control server's timers, in ms, and counters (TS 24.380 11.1.3 and 11.2.3). */
export const SERVER_TIMERS = Object.freeze({
  /** End of a talker's media. It is also T11, for an overriding talker. */
  T1: 4000,
  /** How long the floor waits for a revoked talker's Floor Release before it moves on. */
  T3: 0,
  /** Inactivity, which ends a private call. */
  T4: 30000,
  /** The longest gap between repeats of Floor Idle and Floor Taken; the first ones come sooner. */
  T7: 1000,
  C7: 10,
  /** Floor Revoke repeat. */
  T8: 100,
  /** Floor Granted repeat, until a queued talker answers; after C20 the floor moves on. */
  T20: 100,
  C20: 10,
  /** Floor Granted repeat while the talker's voice arrives, which holds off `grantLapse`. */
  grantRepeat: 500,
});

export type Timers<Defaults> = { readonly [name in keyof Defaults]: number };

/** A table of defaults with the fleet's own values laid over it. */
export function timersFrom<Defaults extends TimerOverrides>(
  defaults: Defaults,
  overrides: TimerOverrides,
): Timers<Defaults> {
  const changed = Object.keys(defaults).filter((name) => overrides[name] !== undefined);
  if (changed.length === 0) return defaults;
  return { ...defaults, ...Object.fromEntries(changed.map((name) => [name, overrides[name]])) };
}
