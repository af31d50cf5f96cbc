// The dispatcher's search of the recordings. Only a file that the index names is served.
import { open, readFile } from "node:fs/promises";
import type { ServerResponse } from "node:http";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { foldName } from "../../files/words.js";
import { INDEX_FILE, type Recording, recordingsIn } from "../../server/recording/archive.js";
import { HEADERS, refuse, replyJson } from "../http.js";
import { RECORDINGS_AT_ONCE, type RecordingView } from "./protocol.js";

export async function answerRecordings(
  folder: string | undefined,
  { pathname, searchParams }: URL,
  response: ServerResponse,
): Promise<void> {
  const index = folder && (await readFile(join(folder, INDEX_FILE), "utf8").catch(() => ""));
  const recordings = recordingsIn(index ?? "");
  if (pathname === "/recordings") {
    return replyJson(response, search(recordings, searchParams));
  }
  const found = recordings.find(
    ({ file }) => pathname === `/recordings/${encodeURIComponent(file)}`,
  );
  const file = found && (await open(join(folder as string, found.file)).catch(() => undefined));
  if (!file) return refuse(response, 404, "There is no such recording.");
  response.writeHead(200, { ...HEADERS, "Content-Type": "audio/wav" });
  await pipeline(file.createReadStream(), response);
}

/** Each word must be in the group's name or the talker's, or be the call type. */
function search(recordings: readonly Recording[], query: URLSearchParams): RecordingView[] {
  const words = foldName(query.get("find") ?? "").split(" ", 16);
  const beforeMs = Date.parse(query.get("before") ?? "") || Infinity;
  return recordings
    .filter(({ call, talker, callType, startedAt }) => {
      const [names, type] = [foldName(`${call} ${talker}`), foldName(`${callType}`).split("-")];
      const isFound = (word: string): boolean => names.includes(word) || type.includes(word);
      return Date.parse(startedAt) < beforeMs && words.every(isFound);
    })
    .sort((a, b) => Date.parse(b.startedAt) - Date.parse(a.startedAt))
    .slice(0, RECORDINGS_AT_ONCE);
}
