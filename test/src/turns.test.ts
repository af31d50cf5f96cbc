import test from "ava";
import { Scheduler } from "../../host-sim/simulator/world/scheduler.js";
import { Turns } from "../../src/turns.js";

function rig(inPass = () => {}) {
  const log = [];
  const turns = new Turns(() => {
    log.push("pass");
    inPass(turns, log);
  });
  const clock = new Scheduler();
  const link = { address() {}, watch() {}, open: (_port, deliver) => ({ deliver }) };
  return { log, turns, clock, ports: turns.around({ clock, link }) };
}

test("changes made at power-on get one pass, when it is over", (t) => {
  const { log, turns } = rig();
  turns.changed();
  turns.run(() => log.push("change"));
  turns.start();
  t.deepEqual(log, ["change", "pass"]);
});

test("an event's changes get one pass, after its code has returned", (t) => {
  const { log, turns, clock, ports } = rig();
  turns.start();
  const event = (name) => {
    turns.changed();
    turns.changed();
    log.push(name);
  };
  ports.clock.alarm(() => event("alarm")).set(5);
  clock.advanceTo(5);
  ports.link.open(1, (_bytes, address) => event(address)).deliver(undefined, "datagram", 1);
  t.deepEqual(log, ["pass", "alarm", "pass", "datagram", "pass"]);
});

test("an event that changes nothing costs no pass", (t) => {
  const { log, turns, ports } = rig();
  turns.start();
  ports.link.open(1, () => log.push("voice")).deliver();
  t.deepEqual(log, ["pass", "voice"]);
});

test("a change made by the pass gets another pass, and not one inside it", (t) => {
  const { log, turns } = rig((turns, log) => {
    if (log.length === 1) turns.changed();
    log.push("end");
  });
  turns.start();
  t.deepEqual(log, ["pass", "end", "pass", "end"]);
});
