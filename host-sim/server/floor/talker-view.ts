import type { Talker } from "../../../src/floor/machine.js";

/** Who holds a floor, as listeners are told it. There is an `overriding` only in a dual override. */
export interface TalkerView {
  readonly ordinary: Talker | undefined;
  readonly overriding: Talker | undefined;
}

export const NOBODY: TalkerView = { ordinary: undefined, overriding: undefined };

export function sameView(a: TalkerView, b: TalkerView): boolean {
  return a.ordinary === b.ordinary && a.overriding === b.overriding;
}
