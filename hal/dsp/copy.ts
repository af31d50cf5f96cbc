// XS can copy part of an array only through a view of it, which allocates.
import { fits, need } from "./ranges.js";

export function copy<Items extends Int16Array | Uint8Array>(
  source: Items,
  from: number,
  target: Items,
  to: number,
  count: number,
): void {
  need(fits(source.length, from, count) && fits(target.length, to, count));
  for (let i = 0; i < count; i++) target[to + i] = source[from + i] as number;
}
