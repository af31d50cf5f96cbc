// Who gets in to the console, and what they get.
import { once } from "node:events";
import { readFileSync, statSync } from "node:fs";
import test from "ava";
import fc from "fast-check";
import { readDispatchRequest } from "../../../../host-sim/console/crew/dispatch.js";
import { readHandsetRequest } from "../../../../host-sim/console/crew/handsets.js";
import { tokenFor, userOfToken } from "../../../../host-sim/console/crew/tokens.js";
import { fleetFrom } from "../../../../host-sim/fleet/read-fleet.js";
import { checkOptions } from "../../../../host-sim/server/serve-options.js";
import { crew, SECRETS } from "../../../support/call-rig.js";
import { keyup } from "../../../support/cli.js";
import { mangled } from "../../../support/mangle.js";
import { until } from "../../../support/real-sockets.js";
import { startConsole } from "./rig.js";

const refusalOf = async (socket) => /\d{3}/.exec((await once(socket, "error"))[0].message)[0];

test("a fleet without passwords gets no console beyond loopback, even with --allow-open", (t) => {
  const options = { host: "0.0.0.0", console: 8443, allowOpen: true };
  t.throws(() => checkOptions(fleetFrom(crew()), options), {
    message: /no console beyond loopback/,
  });
  t.deepEqual(checkOptions(fleetFrom(crew(SECRETS)), options), []);
});

test("a token is good for its own user, kind and time, until her secrets are renewed", (t) => {
  const file = crew(SECRETS);
  const fleet = fleetFrom(file);
  const ana = fleet.users.get("ana");
  const token = tokenFor(ana, "link", Date.now() + 60_000);
  t.is(userOfToken(fleet, "link", token), ana);
  t.is(userOfToken(fleet, "session", token), undefined);
  t.is(userOfToken(fleet, "link", tokenFor(ana, "link", Date.now() - 1000)), undefined);
  file.users.ben = { ...file.users.ana, key: "ff".repeat(16) };
  const asBen = token.replace(/^[^.]+/, Buffer.from("ben").toString("base64url"));
  t.is(userOfToken(fleetFrom(file), "link", asBen), undefined);
  file.users.ana.key = "ee".repeat(16);
  t.is(userOfToken(fleetFrom(file), "link", token), undefined);
  const isRefused = (text) => text === token || userOfToken(fleet, "link", text) === undefined;
  t.notThrows(() => fc.assert(fc.property(mangled([token]), isRefused), { seed: 1, numRuns: 500 }));
});

test("no frame makes a reader throw, or give what is no request", (t) => {
  const frames = [
    '{"do":"select","group":"ops"}',
    '{"do":"callType","callType":"emergency"}',
    '{"do":"listen","group":"ops","on":true}',
    '{"do":"acknowledge","id":1}',
  ];
  const isSound = (text) =>
    [readHandsetRequest(text), readDispatchRequest(text)].every(
      (request) => !request || Object.values(request).every((value) => typeof value !== "object"),
    );
  const texts = fc.oneof(mangled(frames), fc.json());
  t.notThrows(() => fc.assert(fc.property(texts, isSound), { seed: 1, numRuns: 2000 }));
});

test.serial(
  "nothing but the page's code is had without signing in, nor beyond one's rights",
  async (t) => {
    const server = await startConsole(t, crew(SECRETS));
    const statusOf = async (...request) => (await server.ask(...request)).status;
    for (const path of ["/", "/main.js", "/dispatch", "/me"]) {
      const { status, text } = await server.ask(path);
      t.is(status, 200);
      t.notRegex(text, /\b(ana|ops)\b|pässword/);
    }
    t.is(await statusOf("/recordings"), 401);
    t.is(await refusalOf(server.socketTo("/handset", "")), "401");

    const { given, cookie } = await server.signIn({ user: " Ana", password: "ana-pässword" });
    t.regex(given, /; Secure; HttpOnly; SameSite=Strict$/);
    t.is((await server.ask("/me", { cookie })).text, '{"user":"ana","dispatcher":false}');
    t.is(await statusOf("/recordings/a.wav", { cookie }), 403);
    t.is(await refusalOf(server.socketTo("/dispatch", cookie)), "403");
    t.is(await refusalOf(server.socketTo("/handset", cookie, "https://elsewhere.example")), "403");
    t.is(await statusOf("/sign-in", { body: "{}", origin: "https://elsewhere.example" }), 403);
    t.is(await statusOf("/sign-in", { body: "[" }), 400);
    t.is(await statusOf("/sign-in", { body: " ".repeat(4097) }), 413);

    const guesses = [];
    for (let count = 0; count < 12; count++) {
      guesses.push(await server.signIn({ user: count % 2 ? "ben" : "nobody", password: "guess" }));
    }
    t.is(guesses[0].text, guesses[1].text);
    t.deepEqual(
      guesses.slice(0, 10).map(({ status }) => status),
      Array(10).fill(401),
    );
    t.true(guesses.some(({ status }) => status === 429));

    const printed = keyup([
      "link",
      server.path,
      "--user",
      "ben",
      "--console",
      `${server.consolePort}`,
    ]);
    const [, link] = new RegExp(`^${server.url}/#(\\S+)$`, "m").exec(printed.stdout);
    t.regex(printed.stderr, /opens only on this machine/);
    t.is((await server.signIn({ link })).status, 200);
    await until(() => server.log.includes("ben signed in to the console from 127.0.0.1"));
    t.regex(server.log, /refused 127.0.0.1: a wrong name or password for the console/);

    const pem = server.path.replace(".json", ".console.pem");
    t.is(statSync(pem).mode & 0o777, 0o600);
    t.regex(readFileSync(pem.replace(/[^/]+$/, ".gitignore"), "utf8"), /fleet\.console\.pem/);
  },
);

test.serial(
  "a page that floods, or sends too much or nonsense, is closed and no other",
  async (t) => {
    const server = await startConsole(t, crew());
    t.is((await server.ask("/me", { host: "elsewhere.example" })).status, 403);
    const [ana, ben, cy, dee] = await Promise.all(
      ["ana", "ben", "cy", "dee"].map((it) => server.open("/handset", it)),
    );
    ana.socket.send(Buffer.alloc(4097));
    ben.send({ do: "cutOff", group: "ops", user: "ana" });
    // The count starts afresh each second, so this is twice the limit.
    for (let count = 0; count < 602; count++) cy.socket.send(Buffer.alloc(2));
    await until(() => ana.closedWith && ben.closedWith && cy.closedWith && dee.shows === "idle");
    t.deepEqual([ben.closedWith, cy.closedWith, dee.closedWith], [1008, 1008, undefined]);

    const cookie = await server.cookieOf("dee");
    const otherTab = server.socketTo("/handset", cookie);
    t.is(await until(() => dee.closedWith), 4002);
    const stranger = await server.open("/handset", "ana");
    const closed = once(otherTab, "close");
    await server.ask("/sign-out", { cookie, body: "" });
    t.is((await closed)[0], 4001);
    await until(() => stranger.shows === "idle");
  },
);
