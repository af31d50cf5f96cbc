// baresip opens its media ports on every interface, so it is run in a network namespace.
import { testInNamespace } from "../support/namespace.js";

const module = import.meta.resolve("./baresip.ts");

for (const [call, codec] of [
  ["chat", "PCMU"],
  ["prearranged", "PCMA"],
]) {
  testInNamespace(
    `baresip hears each talker of a ${call} group, in ${codec}`,
    { programs: ["baresip"], module, name: "listen", args: [call, codec] },
    (t, { levels, log }) => {
      t.deepEqual(
        levels.map((level) => level > 6500),
        [true, true],
        `${levels}`,
      );
      t.notRegex(log, /refused/);
    },
  );
}
