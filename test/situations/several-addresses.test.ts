// `keyup serve` on a machine that has more than one address.
import { testInNamespace } from "../support/namespace.js";

const addresses = ["192.0.2.10/24", "192.0.2.11/24", "192.0.2.50/24", "192.0.2.51/24"];
const module = import.meta.resolve("./several-addresses.ts");

testInNamespace(
  "on 0.0.0.0, each handset is answered from the address that it used, even one gained since",
  { addresses, module, name: "talkAcrossAddresses" },
  (t, { shows, second }) => {
    t.deepEqual(shows, ["talking", "listening", "listening"]);
    t.is(second[0], 2);
    t.regex(second[1], /in use by another program/);
  },
);

testInNamespace(
  "a gateway on loopback is heard while the server listens on another address",
  { addresses, module, name: "hearLoopbackGateway" },
  (t, shows) => t.is(shows, "listening"),
);
