import test from "ava";
import { HANDSET_SIP_PORT } from "../../../src/wire/sip-port.js";
import { run } from "../../support/run.js";

// Stated here, so that a change to the code's own number fails the test.
const MAX_CALLABLE_ID_BYTES = 128;

/** The longest dotted address is this much longer than the simulator's, and appears five times. */
const ADDRESS_SLACK_BYTES = 5 * ("192.168.100.100".length - "10.0.0.1".length);

test("with the longest callable IDs, all that a handset is sent fits one Ethernet frame", (t) => {
  const length = MAX_CALLABLE_ID_BYTES - "sip:@fleet.example".length;
  const [ana, ben, ops] = ["a", "b", "c"].map((letter) => letter.repeat(length));
  const secrets = (digit) => ({ password: `password-${digit}`, key: `${digit.repeat(31)}f` });
  const { packets } = run({
    fleet: {
      users: { [ana]: secrets("a"), [ben]: secrets("b") },
      codec: "g722",
      voice: { repair: "auto" },
      groups: { [ops]: { members: [ana, ben] } },
    },
    steps: [{ at: "2s", call: [ana, ben] }],
  });
  const sip = packets.filter(({ destination }) => destination.port === HANDSET_SIP_PORT);
  const largest = Math.max(...sip.map(({ bytes }) => bytes.length));
  t.true(largest > 1200 && largest + ADDRESS_SLACK_BYTES <= 1472, `${largest}`);
});
