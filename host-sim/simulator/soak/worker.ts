// A process of the pool: it is sent one seed at a time, and answers with what that seed found.
import { trySeed } from "./try-seed.js";

process.on("message", (seed: number) => process.send?.({ finding: trySeed(seed) }));
