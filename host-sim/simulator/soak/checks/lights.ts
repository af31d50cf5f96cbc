// A board with one LED and no screen must still tell each answer to a press from the others.
import type { Trace } from "../observe/trace.js";
import type { Violation } from "./violation.js";

const AT_REST = ["idle", "listening"];

export function* checkLights(trace: Trace): Iterable<Violation> {
  const meanings = new Map<string, string>();
  for (const { name, views, lights } of trace.people) {
    for (const { atMs } of views.changes) {
      const light = lights.at(atMs);
      if (light === undefined) continue;
      const { shows } = views.at(atMs);
      // Near the limit, both kinds of talker get the same warning.
      const meaning = AT_REST.includes(shows) ? "at rest" : shows.replace("-overridden", "");
      const flashes = light.colour === 0 ? "off" : `[${light.pattern}]`;
      const earlier = meanings.get(flashes) ?? meaning;
      meanings.set(flashes, meaning);
      if (earlier !== meaning) {
        yield { rule: "light", atMs, seen: `${name} flashes alike for ${earlier} and ${meaning}` };
      }
    }
  }
}
