import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../host-sim/files/input-error.js";
import { scratch } from "./scratch.js";

/** Writes files to a new folder, and returns the path of the first. */
export function saved(t, files) {
  const folder = scratch(t);
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return join(folder, Object.keys(files)[0]);
}

/** The message with which `read` refuses its input, without the scratch folder's path. */
export function refusal(t, read) {
  const { message } = t.throws(read, { instanceOf: InputError });
  return message.replace(/[^\s"']*keyup-\w{6}\//g, "");
}
