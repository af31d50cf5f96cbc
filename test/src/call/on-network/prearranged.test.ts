import test from "ava";
import { SeededRandom } from "../../../../host-sim/simulator/world/seeded-random.js";
import { CallRig, crew, SECRETS, where } from "../../../support/call-rig.js";

const NAMES = ["ana", "ben", "cy", "dee"];

function prearranged(secrets, options) {
  const groups = {
    ops: { members: NAMES, call: "prearranged" },
    fire: { members: NAMES, call: "prearranged" },
    chat: { members: NAMES },
  };
  const rig = new CallRig(crew(secrets, { groups, timers: { T4: "3s" } }), options);
  return { rig, handsets: rig.joined(...NAMES) };
}

test("a member is invited only to the group that is selected", (t) => {
  const { rig, handsets } = prearranged(SECRETS);
  const [ana, ben, cy] = handsets;
  ben.select(ben.seen.settings.groups[1]);
  cy.select(cy.seen.settings.groups[2]);
  ana.talk();
  rig.advance(1000);
  t.deepEqual(handsets.map(where), ["group ops", "ready", "group chat", "group ops"]);
  cy.select(cy.seen.settings.groups[0]);
  rig.advance(100);
  t.is(where(cy), "group ops");
});

test("an invitation that is answered late does not end a private call made since", (t) => {
  const { rig, handsets } = prearranged(SECRETS);
  const [ana, ben, cy] = handsets;
  const isFromBen = ({ packet }) => packet.from === "ben";
  rig.medium.block("ben", "server");
  ana.talk();
  rig.advance(120);
  t.true(rig.sip.filter(isFromBen).some((it) => it.status === 200 && it.method === "INVITE"));
  rig.medium.unblock("ben", "server");
  cy.dial("ben");
  rig.advance(1000);
  t.deepEqual([where(ben), where(cy)], ["private cy", "private ben"]);
});

test("after presses, calls, changes of group and restarts under loss, one press reaches all", (t) => {
  for (let seed = 1; seed <= 20; seed++) {
    const network = { loss: 0.15, jitterMs: 40 };
    const { rig, handsets } = prearranged(seed % 2 ? SECRETS : [], { seed, network });
    const random = new SeededRandom(seed, "steps");
    const any = (list) => list[random.below(list.length)];
    for (let turn = 0; turn < 50; turn++) {
      const handset = any(handsets);
      any([
        () => handset.talk(),
        () => handset.talk(),
        () => handset.dial(any(NAMES)),
        () => handset.hangUp(),
        () => handset.select(any(handset.seen.settings.groups)),
        () => random.chance(0.2) && rig.startServer(),
      ])();
      rig.advance(random.below(400));
    }
    rig.medium.network = { ...rig.medium.network, loss: 0 };
    for (const handset of handsets) {
      handset.hangUp();
      handset.select(handset.seen.settings.groups[0]);
    }
    rig.advance(15_000);
    t.deepEqual(handsets.map(where), Array(4).fill("ready"), `seed ${seed}`);
    any(handsets).talk();
    rig.advance(500);
    t.deepEqual(rig.groups.ops.names, NAMES, `seed ${seed}`);
  }
});
