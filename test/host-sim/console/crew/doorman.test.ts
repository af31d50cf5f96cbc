import test from "ava";
import { cookieFor, Doorman } from "../../../../host-sim/console/crew/doorman.js";
import { tokenFor } from "../../../../host-sim/console/crew/tokens.js";
import { fleetFrom } from "../../../../host-sim/fleet/read-fleet.js";
import { crew, SECRETS } from "../../../support/call-rig.js";

// No allowance fills again while a test runs.
performance.now = () => 1000;

function rig(secrets) {
  const fleet = fleetFrom(crew(secrets));
  const events = [];
  const doorman = new Doorman(
    () => fleet,
    (event) => events.push(event),
  );
  return { doorman, events, ana: fleet.users.get("ana") };
}

const from = (host, cookie = "") => ({
  socket: { remoteAddress: `192.0.2.${host}` },
  headers: { cookie },
});
const linkOf = (user) => ({ link: tokenFor(user, "link", Date.now() + 60_000) });

test("without keys, a link or a cookie that is signed with a guess counts as that guess", (t) => {
  const { doorman, ana } = rig(["password"]);
  for (let count = 0; count < 5; count++) {
    const guessed = { ...ana, password: `guess ${count}` };
    t.is(doorman.signIn(from(1), linkOf(guessed)), "wrong");
    t.is(doorman.userOf(from(1, cookieFor(guessed))), undefined);
  }
  t.is(doorman.signIn(from(1), linkOf(ana)), "too-many");
  t.is(doorman.userOf(from(1, cookieFor(ana))), undefined);
  t.is(doorman.userOf(from(2, cookieFor(ana))), ana);
});

test("without keys, an old cookie counts once, and a session in use outlasts a guesser", (t) => {
  const { doorman, ana } = rig(["password"]);
  const [old, current] = [cookieFor({ ...ana, password: "old" }), cookieFor(ana)];
  for (let count = 0; count < 20; count++) doorman.userOf(from(1, old));
  t.is(doorman.userOf(from(1, current)), ana);
  for (let count = 0; count < 20; count++) doorman.signIn(from(1), { user: "ana", password: "" });
  t.is(doorman.userOf(from(1, current)), ana);
});

test("one name takes 30 wrong passwords, however many other names are tried", (t) => {
  const { doorman, ana } = rig(SECRETS);
  const guess = (host, user) => doorman.signIn(from(host), { user, password: "guess" });
  for (let host = 1; host <= 30; host++) t.is(guess(host, "ANA"), "wrong");
  for (let count = 0; count < 10_100; count++) guess(1, `name ${count}`);
  t.is(guess(31, "ana"), "too-many");
  t.is(doorman.signIn(from(1), linkOf(ana)), ana);
});

test("a flood of wrong links keeps no sign-in out of the log", (t) => {
  const { doorman, events, ana } = rig(SECRETS);
  for (let count = 0; count < 200; count++) doorman.signIn(from(1), { link: "wrong" });
  doorman.signIn(from(1), linkOf(ana));
  t.is(events.length, 101);
  t.deepEqual(events.at(-1), { type: "signed-in", user: "ana", from: "192.0.2.1" });
});
