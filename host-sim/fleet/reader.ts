// The process that reads a changed fleet. A large one takes seconds, and calls cannot wait for it.
import { readingOf } from "./reading.js";

// A hang-up is sent to a whole group of processes, and means only that the server is to read.
process.on("SIGHUP", () => {});
process.send?.(readingOf(process.argv[2] as string), () => process.disconnect());
