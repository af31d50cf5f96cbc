// What a user has chosen that a power cut forgets, but a restart that nobody asked for must not.
import type { Storage } from "../../hal/ports/storage.js";

const RECORD = "resume";

export interface Resumed {
  readonly isLocked: boolean;
  readonly overridingOnly: boolean;
}

export function leaveResumed(storage: Storage, { isLocked, overridingOnly }: Resumed): void {
  if (isLocked || overridingOnly) storage.write(RECORD, Uint8Array.of(+isLocked, +overridingOnly));
}

/** It is there for one start only. */
export function takeResumed(storage: Storage): Resumed {
  const record = storage.read(RECORD);
  const resumed = { isLocked: record?.[0] === 1, overridingOnly: record?.[1] === 1 };
  if (resumed.isLocked || resumed.overridingOnly) storage.write(RECORD, new Uint8Array(2));
  return resumed;
}
