// The dispatcher's search of the recordings. Only a file that the index names is served.
import { open } from "node:fs/promises";
import type { ServerResponse } from "node:http";
import { join } from "node:path";
import { unescape as unescapeUrl } from "node:querystring";
import { pipeline } from "node:stream/promises";
import { foldName } from "../../files/words.js";
import { type Recording, recordingsIn } from "../../server/recording/archive.js";
import { HEADERS, refuse, replyJson } from "../http.js";
import { RECORDINGS_AT_ONCE, type RecordingView } from "./protocol.js";

export async function answerRecordings(
  folder: string | undefined,
  { pathname, searchParams }: URL,
  response: ServerResponse,
): Promise<void> {
  if (pathname === "/recordings") {
    return replyJson(response, folder === undefined ? [] : await search(folder, searchParams));
  }
  const path = folder && (await pathOf(folder, pathname));
  const file = path && (await open(path).catch(() => undefined));
  if (!file) return refuse(response, 404, "There is no such recording.");
  response.writeHead(200, { ...HEADERS, "Content-Type": "audio/wav" });
  await pipeline(file.createReadStream(), response);
}

/** Each word must be in the group's name or the talker's, or be the call type or a word of it. */
export async function search(folder: string, query: URLSearchParams): Promise<RecordingView[]> {
  const words = foldName(query.get("find") ?? "").split(" ", 16);
  const beforeMs = Date.parse(query.get("before") ?? "") || Infinity;
  const found: { readonly recording: Recording; readonly dateMs: number }[] = [];
  const keepLatest = (): unknown =>
    found.sort((a, b) => b.dateMs - a.dateMs).splice(RECORDINGS_AT_ONCE);
  for await (const recording of recordingsIn(folder)) {
    const { call, talker, callType, startedAt } = recording;
    const [names, type] = [foldName(`${call} ${talker}`), foldName(`${callType}`)];
    const isFound = (word: string): boolean =>
      names.includes(word) || `-${type}-`.includes(`-${word}-`);
    const dateMs = Date.parse(startedAt);
    if (dateMs < beforeMs && words.every(isFound)) found.push({ recording, dateMs });
    if (found.length > 2 * RECORDINGS_AT_ONCE) keepLatest();
  }
  keepLatest();
  return found.map(({ recording }) => recording);
}

async function pathOf(folder: string, pathname: string): Promise<string | undefined> {
  const asked = unescapeUrl(pathname.slice("/recordings/".length));
  for await (const { file } of recordingsIn(folder)) if (file === asked) return join(folder, file);
  return undefined;
}
