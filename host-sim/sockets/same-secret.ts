import { createHash, timingSafeEqual } from "node:crypto";

/** It takes as long wherever they differ, and whatever their lengths. */
export function isSameSecret(a: string, b: string): boolean {
  const digest = (text: string): Buffer => createHash("sha256").update(text).digest();
  return timingSafeEqual(digest(a), digest(b));
}
