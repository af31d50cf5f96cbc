import { homedir } from "node:os";
import { join } from "node:path";

/** A path among the things that Keyup has built for this user, and can build again. */
export function cachePath(...names: string[]): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "keyup", ...names);
}
