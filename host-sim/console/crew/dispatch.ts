// The dispatchers' pages: what they are shown, what they hear, and their orders to the server.
import type { WebSocket } from "ws";
import { z } from "zod";
import { rateOf } from "../../../src/voice/rate.js";
import type { Fleet, User } from "../../fleet/fleet.js";
import { Recorder } from "../../server/recorder.js";
import { jsonReader, Visitor } from "../visitor.js";
import { PING_MS, PUBLISH_MS } from "../wall-clock.js";
import { CREW_LIMITS, type Handsets } from "./handsets.js";
import type { ToServer } from "./messages.js";
import { CLOSED, type DispatchRequest, type DispatchUpdate, type Overview } from "./protocol.js";
import { stillSignedIn } from "./tokens.js";

const MAX_PAGES_OF_A_USER = 4;
/** Sound waits this long for a late packet. */
const LATE_PACKET_MS = 120;
/** After this much quiet the next sound starts a new mix, so that the quiet is not sent. */
const QUIET_MS = 300;
/** An overview of the largest fleet takes about 2 MB. */
const LIMITS = { framesASecond: 20, unsentBytes: 16 * CREW_LIMITS.unsentBytes };

export const readDispatchRequest = jsonReader<DispatchRequest>(
  z.union([
    z.object({ do: z.literal("listen"), group: z.string(), on: z.boolean() }),
    z.object({ do: z.literal("cutOff"), group: z.string(), user: z.string() }),
    z.object({ do: z.literal("acknowledge"), id: z.int() }),
  ]),
);

interface Desk {
  readonly user: User;
  readonly visitor: Visitor;
  readonly groups: Set<string>;
  mix?: { readonly recorder: Recorder; readonly startMs: number; heardAtMs: number };
}

export class Dispatch {
  readonly #fleet: () => Fleet;
  readonly #handsets: Handsets;
  readonly #hasRecordings: boolean;
  readonly #tell: (message: ToServer) => void;
  readonly #desks = new Set<Desk>();

  constructor(
    fleet: () => Fleet,
    handsets: Handsets,
    hasRecordings: boolean,
    tell: (message: ToServer) => void,
  ) {
    this.#fleet = fleet;
    this.#handsets = handsets;
    this.#hasRecordings = hasRecordings;
    this.#tell = tell;
    setInterval(() => this.#sendSound(), PUBLISH_MS);
    setInterval(() => {
      for (const desk of this.#desks) {
        desk.visitor.ping();
        send(desk, { type: "alive" });
      }
    }, PING_MS);
  }

  admit(user: User, socket: WebSocket): void {
    const hers = [...this.#desks].filter((desk) => desk.user.name === user.name);
    if (hers.length >= MAX_PAGES_OF_A_USER) this.#dismiss(hers[0] as Desk, CLOSED.openedElsewhere);
    const onFrame = (bytes: Buffer): void =>
      this.#handle(desk, readDispatchRequest(bytes.toString()));
    const visitor = new Visitor(socket, rateOf(this.#fleet().codec), onFrame, LIMITS);
    const desk: Desk = { user, visitor, groups: new Set() };
    socket.on("close", () => this.#dismiss(desk));
    this.#desks.add(desk);
    this.#tellWatching();
  }

  /** The fleet has changed. */
  refresh(): void {
    for (const desk of this.#desks) {
      if (!stillSignedIn(this.#fleet(), desk.user)?.dispatcher)
        this.#dismiss(desk, CLOSED.signedOut);
      desk.mix = undefined;
    }
  }

  show(overview: Overview): void {
    const users = overview.users.map((user) => {
      const { name, isRadio, isOn, group, inCallWith } = user;
      return this.#handsets.has(name)
        ? { name, isRadio, isOn, group, inCallWith, board: "browser" }
        : user;
    });
    const shared = {
      ...overview,
      users,
      rateHz: rateOf(this.#fleet().codec),
      hasRecordings: this.#hasRecordings,
    };
    for (const desk of this.#desks)
      send(desk, { type: "state", ...shared, listeningTo: [...desk.groups] });
  }

  hear(group: string, packet: Uint8Array): void {
    const nowMs = Math.floor(performance.now());
    for (const desk of this.#desks) {
      if (!desk.groups.has(group)) continue;
      desk.mix ??= {
        recorder: new Recorder(
          (block, count) => desk.visitor.hear(block, count),
          rateOf(this.#fleet().codec),
        ),
        startMs: nowMs,
        heardAtMs: nowMs,
      };
      desk.mix.heardAtMs = nowMs;
      desk.mix.recorder.add(packet, nowMs - desk.mix.startMs);
    }
  }

  #sendSound(): void {
    const nowMs = Math.floor(performance.now());
    for (const desk of this.#desks) {
      const { mix } = desk;
      if (mix === undefined) continue;
      const isOver = nowMs - mix.heardAtMs > QUIET_MS;
      mix.recorder.release(isOver ? Infinity : nowMs - mix.startMs - LATE_PACKET_MS);
      if (isOver) desk.mix = undefined;
      desk.visitor.sendSound();
    }
  }

  #handle(desk: Desk, request: DispatchRequest | undefined): void {
    const { user, groups, visitor } = desk;
    if (request === undefined) visitor.refuse("not a valid request");
    else if (request.do !== "listen") this.#tell({ is: "order", by: user.name, order: request });
    else if (!request.on) {
      if (groups.delete(request.group)) this.#tellWatching();
    } else if (
      this.#fleet().groups.get(request.group)?.mode === "on-network" &&
      !groups.has(request.group)
    ) {
      groups.add(request.group);
      this.#tell({
        is: "event",
        event: { type: "dispatch", user: user.name, did: "listens", call: request.group },
      });
      this.#tellWatching();
    }
  }

  #dismiss(desk: Desk, code?: number): void {
    if (code !== undefined) desk.visitor.close(code);
    if (this.#desks.delete(desk)) this.#tellWatching();
  }

  /** The server answers with an overview. */
  #tellWatching(): void {
    const groups = new Set([...this.#desks].flatMap((desk) => [...desk.groups]));
    this.#tell({ is: "watching", isWatched: this.#desks.size > 0, groups: [...groups] });
  }
}

function send({ visitor }: Desk, update: DispatchUpdate): void {
  visitor.send(JSON.stringify(update));
}
