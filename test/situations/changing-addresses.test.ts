// `server` as a name on real sockets, in namespaces that no query or announcement can leave.
import { spawnSync } from "node:child_process";
import { testInNamespace } from "../support/namespace.js";

const module = import.meta.resolve("./changing-addresses.ts");
const HAS_ZEROCONF = spawnSync("/usr/bin/python3", ["-c", "import zeroconf"]).status === 0;
const LAN = ["192.0.2.10/24", "192.0.2.50/24"];

testInNamespace(
  "dig and Python's zeroconf find keyup serve, each at the address on its own network",
  {
    ...{ module, name: "askOutsiders", addresses: ["192.0.2.10/24", "198.51.100.7/24"] },
    programs: ["dig"],
    lacking: HAS_ZEROCONF ? [] : ["python3-zeroconf"],
  },
  (t, { port, dug, browsed }) => {
    t.deepEqual(dug, ["192.0.2.10", "198.51.100.7"]);
    t.true(browsed.startsWith(`Keyup at ptt._keyup._udp.local. ptt.local. ${port} `), browsed);
    t.regex(browsed, /192\.0\.2\.10/);
  },
);

testInNamespace(
  "handsets and keyup live follow a running server to its new address by mDNS",
  { module, name: "followByMdns", addresses: ["192.0.2.10/32"] },
  (t, { said, status }) => {
    t.is(said[0], "Answering to ptt.local, at 192.0.2.10.");
    t.deepEqual([said.at(-1), status], ["Answering to ptt.local, at 192.0.2.77.", 0]);
  },
);

testInNamespace(
  "a name in DNS is looked up again while its address is silent, whatever its time to live",
  { module, name: "followByDns", addresses: LAN, programs: ["dnsmasq"] },
  (t, lines) => {
    t.deepEqual(
      [lines[0], lines.at(-1)],
      ["server: ptt.example is at 192.0.2.99", "server: ptt.example is at 192.0.2.10"],
    );
  },
);

testInNamespace(
  "behind a router that has the name, a client outside is given the router's address",
  { module, name: "serveBehindRouter", addresses: LAN, programs: ["dnsmasq"] },
  (t, address) => t.is(address, "203.0.113.5"),
);

testInNamespace(
  "a server on loopback, or with no name in .local, sends no multicast",
  { module, name: "countMulticast", addresses: LAN },
  (t, { quiet, warning }) => {
    t.is(quiet, 0);
    t.regex(warning, /Handsets look for ptt.local, but this is loopback/);
  },
);
