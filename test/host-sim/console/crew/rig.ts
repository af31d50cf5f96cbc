// `keyup serve --console` as a process, and stand-ins for its pages. For tests and for the benchmark.
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { request } from "node:https";
import { WebSocket } from "ws";
import { freePorts, startServer } from "../../../support/real-sockets.js";
import { amplitudeAt, sine } from "../../../support/signals.js";

export async function startConsole(t, fleet, args = [], port = freePorts(1)) {
  const server = await startServer(t, fleet, ["--console", `${port}`, ...args]);
  const url = `https://127.0.0.1:${port}`;
  const ca = readFileSync(server.path.replace(".json", ".console.pem"));
  const ask = async (path, { cookie = "", body, origin = url, host } = {}) => {
    const headers = { cookie, ...(body !== undefined && { origin }), ...(host && { host }) };
    const method = body === undefined ? "GET" : "POST";
    const options = { ca, agent: false, method, headers, checkServerIdentity: () => undefined };
    const [response] = await once(request(url + path, options).end(body), "response");
    const bytes = Buffer.concat(await response.toArray());
    const [given] = response.headers["set-cookie"] ?? [];
    return {
      status: response.statusCode,
      bytes,
      text: `${bytes}`,
      given,
      cookie: given?.split(";")[0],
    };
  };
  const signIn = (claim) => ask("/sign-in", { body: JSON.stringify(claim) });
  const cookieOf = async (user) =>
    (await signIn({ user, password: fleet.users[user].password ?? "" })).cookie;
  const socketTo = (path, cookie, origin = url) => {
    const socket = new WebSocket(url.replace("https", "wss") + path, {
      ca,
      origin,
      headers: { cookie },
    });
    t.teardown(() => socket.on("error", () => {}).terminate());
    return socket;
  };
  const open = async (path, user) => {
    const socket = socketTo(path, await cookieOf(user));
    const page = pageOn(t, socket);
    await once(socket, "open");
    return page;
  };
  const save = (next) => writeFileSync(server.path, JSON.stringify(next));
  return Object.assign(server, {
    url,
    consolePort: port,
    ask,
    signIn,
    cookieOf,
    socketTo,
    open,
    save,
  });
}

function pageOn(t, socket) {
  const heard = new Int16Array(1600);
  let speaker: NodeJS.Timeout | undefined;
  const page = {
    socket,
    texts: [],
    heardSamples: 0,
    setup: undefined,
    state: undefined,
    closedWith: undefined,
    get shows() {
      return page.state?.screen?.shows;
    },
    send: (request) => socket.send(JSON.stringify(request)),
    level: (hz) => amplitudeAt(heard, hz, page.setup?.rateHz ?? page.state.rateHz),
    /** Holds PTT, and says a tone in real time. */
    talk(hz) {
      const { rateHz } = page.setup;
      const [tone, startMs] = [sine(hz, 8000, rateHz), performance.now()];
      let at = 0;
      page.send({ do: "press" });
      speaker = setInterval(() => {
        while (at < ((performance.now() - startMs) * rateHz) / 1000) {
          socket.send(Int16Array.from({ length: rateHz / 50 }, () => tone(at++)));
        }
      }, 20);
    },
    fallSilent: () => clearInterval(speaker),
    release() {
      page.fallSilent();
      page.send({ do: "release" });
    },
  };
  t.teardown(page.fallSilent);
  socket.on("close", (code) => {
    page.closedWith = code;
  });
  socket.on("message", (frame, isBinary) => {
    if (isBinary) {
      const samples = new Int16Array(Uint8Array.from(frame).buffer);
      const last = samples.subarray(-heard.length);
      heard.copyWithin(0, last.length).set(last, heard.length - last.length);
      page.heardSamples += samples.length;
      return;
    }
    const update = JSON.parse(frame);
    page.texts.push(`${frame}`);
    page[update.type] = update;
  });
  return page;
}
