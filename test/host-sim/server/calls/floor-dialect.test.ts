// Clients that behave as the standard says, on the real floor.
import test from "ava";
import { McpttServer } from "../../../../host-sim/server/server.js";
import { decodeFloor, encodeFloor } from "../../../../src/wire/floor-codec.js";
import { isDual } from "../../../../src/wire/floor-message.js";
import { isVoicePacket } from "../../../../src/wire/rtp.js";
import { sdpIn } from "../../../../src/wire/sip-invitation.js";
import { CallRig, crew } from "../../../support/call-rig.js";
import { SipClient } from "../../../support/sip-client.js";
import { voicePacket } from "../../../support/voice-packet.js";

const NAMES = ["ana", "ben", "cy"];

function scene(group = {}) {
  const rig = new CallRig(crew([], { groups: { ops: { members: NAMES, ...group } } }));
  new McpttServer(rig.portsOf("server"), rig.fleet, { sipPort: 5060 });
  const clients = NAMES.map((name, index) => {
    const client = new SipClient(rig, name, name);
    const { voice, floor } = sdpIn(client.join("ops", { ssrc: index + 1 }));
    const sequences = [];
    return {
      sequences,
      say(type, fields) {
        client.floor.send(encodeFloor({ type, ssrc: index + 1, ...fields }), floor);
        rig.advance(30);
      },
      talk(ms) {
        for (let frame = 0; frame < ms / 20; frame++) {
          client.voice.send(voicePacket(index + 1, frame), voice);
          rig.advance(20);
        }
      },
      /** What it has been told since this was last asked. */
      told() {
        const packets = client.media.splice(0).filter((bytes) => !isVoicePacket(bytes));
        const messages = packets.flatMap((bytes) => decodeFloor(bytes));
        sequences.push(...messages.flatMap(({ sequence }) => sequence ?? []));
        return messages.map((message) => message.type + (isDual(message) ? " dual" : ""));
      },
    };
  });
  rig.advance(20000);
  for (const client of clients) client.told();
  return { rig, ana: clients[0], ben: clients[1], cy: clients[2] };
}

test("any release is answered with the floor's state, whether or not it asks for an ack", (t) => {
  const { ana, ben } = scene({ override: "none" });
  ben.say("release");
  t.deepEqual(ben.told(), ["idle"]);
  ana.say("request");
  ana.talk(200);
  ben.say("request");
  t.deepEqual(ben.told(), ["taken", "queue-position-info"]);
  ben.say("release");
  t.deepEqual(ben.told(), ["taken"]);
  ben.say("release", { ackRequired: true });
  t.deepEqual(ben.told(), ["ack", "taken"]);
  ana.say("release");
  t.deepEqual([ana.told(), ben.told()], [["granted", "idle"], ["idle"]]);
  t.deepEqual(ben.sequences, [1, 2, 3, 4, 5, 6]);
});

test("a revoked talker's release is answered with the new talker", (t) => {
  const { ana, ben } = scene();
  ana.say("request");
  ana.talk(200);
  ben.say("request");
  t.deepEqual(ana.told(), ["granted", "revoke", "taken"]);
  ana.say("release");
  t.deepEqual(ana.told(), ["taken"]);
});

test("Floor Granted and Floor Taken come once, and again only when asked for", (t) => {
  const { ana, ben } = scene();
  ana.say("request");
  ana.talk(3000);
  t.deepEqual([ana.told(), ben.told()], [["granted"], ["taken"]]);
  ana.say("request");
  ana.say("release");
  ana.say("request");
  t.deepEqual(ana.told(), ["granted", "idle", "granted"]);
});

test("Floor Idle is repeated under new numbers, but not to one who hears an override", (t) => {
  const { rig, ana, ben, cy } = scene({ override: "dual", hear: "overriding" });
  ana.say("request");
  ana.talk(200);
  ben.say("request");
  ben.talk(1000);
  t.deepEqual(cy.told(), ["taken", "idle", "taken dual"]);
  ben.say("release");
  ana.say("release");
  cy.told();
  rig.advance(800);
  t.deepEqual(cy.told(), ["idle", "idle", "idle"]);
  t.is(new Set(cy.sequences).size, cy.sequences.length);
});
