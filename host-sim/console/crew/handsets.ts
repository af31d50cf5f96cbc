// The handsets of the users who have the page open: one for each user, and one page for each.
import type { WebSocket } from "ws";
import { z } from "zod";
import type { Endpoint } from "../../../hal/ports/link.js";
import { URGENT_TYPES } from "../../../src/floor/rank.js";
import type { Fleet, User } from "../../fleet/fleet.js";
import { VirtualStorage } from "../../simulator/board/virtual-storage.js";
import { Scheduler } from "../../simulator/world/scheduler.js";
import { MicrophoneFeed } from "../microphone-feed.js";
import { jsonReader, Visitor } from "../visitor.js";
import { PING_MS, PUBLISH_MS, STEP_MS, WallClock } from "../wall-clock.js";
import { PageHandset } from "./page-handset.js";
import { CLOSED, type HandsetRequest, type HandsetState } from "./protocol.js";
import { stillSignedIn } from "./tokens.js";

/** A page that holds PTT sends sound all along, so one that stops has lost its link. */
const SILENT_PAGE_MS = 1500;
/** A handset waits this long for its page to come back, and so keeps its place in a call. */
const LINGER_MS = 10_000;
/** A microphone sends 50 frames a second, and more after a stall. */
export const CREW_LIMITS = { framesASecond: 300, unsentBytes: 256_000 };

export const readHandsetRequest = jsonReader<HandsetRequest>(
  z.union([
    z.object({ do: z.enum(["press", "release", "hangUp"]) }),
    z.object({ do: z.literal("select"), group: z.string() }),
    z.object({ do: z.literal("callType"), callType: z.enum(["normal", ...URGENT_TYPES]) }),
    z.object({ do: z.literal("call"), user: z.string() }),
  ]),
);

interface Place {
  user: User;
  handset: PageHandset;
  /** When its page was last heard. */
  heardAtMs: number;
  sent: HandsetState | undefined;
  /** Its settings have changed, and wait for a quiet moment. */
  isStale: boolean;
}

export class Handsets {
  readonly #server: Endpoint;
  readonly #fleet: () => Fleet;
  readonly #clock = new Scheduler();
  readonly #wall = new WallClock();
  readonly #places = new Map<string, Place>();
  /** A user's group and her emergency outlast her page. */
  readonly #storages = new Map<string, VirtualStorage>();

  constructor(server: Endpoint, fleet: () => Fleet) {
    this.#server = server;
    this.#fleet = fleet;
    setInterval(() => this.#catchUp(), STEP_MS);
    setInterval(() => this.#publish(), PUBLISH_MS);
    setInterval(() => this.#ping(), PING_MS);
  }

  has(name: string): boolean {
    return this.#places.has(name);
  }

  admit(user: User, socket: WebSocket): void {
    this.#catchUp();
    const place = this.#places.get(user.name) ?? this.#newPlace(user);
    this.#dismiss(place, CLOSED.openedElsewhere);
    const onFrame = (bytes: Buffer, isBinary: boolean): void => {
      this.#catchUp();
      place.heardAtMs = this.#clock.nowMs();
      if (isBinary) visitor.microphone.write(bytes, place.heardAtMs);
      else this.#handle(place, readHandsetRequest(bytes.toString()));
    };
    const visitor = new Visitor(socket, place.handset.setup.rateHz, onFrame, CREW_LIMITS);
    socket.on("close", () => place.handset.visitor === visitor && this.#dismiss(place));
    this.#greet(place, visitor);
  }

  /** The fleet has changed. */
  refresh(): void {
    for (const place of this.#places.values()) {
      const user = stillSignedIn(this.#fleet(), place.user);
      if (user === undefined) {
        this.#dismiss(place, CLOSED.signedOut);
        this.#remove(place);
      } else {
        place.user = user;
        place.isStale = !place.handset.hasSettingsOf(this.#fleet(), user);
      }
    }
  }

  #newPlace(user: User): Place {
    const place = {
      user,
      handset: this.#powerOn(user),
      heardAtMs: 0,
      sent: undefined,
      isStale: false,
    };
    this.#places.set(user.name, place);
    return place;
  }

  #powerOn(user: User): PageHandset {
    const storage = this.#storages.get(user.name) ?? new VirtualStorage();
    this.#storages.set(user.name, storage);
    const surroundings = { clock: this.#clock, server: this.#server, storage };
    return new PageHandset(this.#fleet(), user, {
      ...surroundings,
      catchUp: () => this.#catchUp(),
    });
  }

  #greet(place: Place, visitor: Visitor | undefined): void {
    const { handset } = place;
    handset.visitor = visitor;
    place.sent = undefined;
    if (visitor) visitor.microphone = new MicrophoneFeed(handset.setup.rateHz);
    visitor?.send(JSON.stringify(handset.setup));
  }

  #handle(place: Place, request: HandsetRequest | undefined): void {
    const { handset } = place;
    if (request === undefined) handset.visitor?.refuse("not a valid request");
    else if (request.do === "press" || request.do === "release") {
      handset.setPressed(request.do === "press");
    } else if (request.do !== "call" || handset.setup.contacts.includes(request.user)) {
      handset.perform(request as Exclude<typeof request, { do: "press" | "release" | "hangUp" }>);
    }
  }

  /** The page has gone, or with a code is sent away. */
  #dismiss(place: Place, code?: number): void {
    const { handset } = place;
    if (code !== undefined) handset.visitor?.close(code);
    handset.visitor = undefined;
    handset.setPressed(false);
    place.heardAtMs = this.#clock.nowMs();
  }

  #remove(place: Place): void {
    place.handset.powerOff();
    this.#places.delete(place.user.name);
  }

  #catchUp(): void {
    this.#clock.advanceTo(this.#wall.dueMs(this.#clock.nowMs()));
  }

  #publish(): void {
    this.#catchUp();
    for (const place of this.#places.values()) {
      const { handset, sent } = place;
      const { visitor, state } = handset;
      if (this.#clock.nowMs() - place.heardAtMs > SILENT_PAGE_MS) handset.setPressed(false);
      if (state?.screen !== sent?.screen || state?.isMicrophoneOpen !== sent?.isMicrophoneOpen) {
        visitor?.send(JSON.stringify(state));
        place.sent = state;
      }
      visitor?.sendSound();
    }
  }

  #ping(): void {
    for (const place of this.#places.values()) {
      const { handset } = place;
      const { visitor } = handset;
      visitor?.ping();
      // The state goes again, since a page's script cannot see a ping.
      place.sent = undefined;
      if (!visitor && this.#clock.nowMs() - place.heardAtMs > LINGER_MS) this.#remove(place);
      else if (place.isStale && handset.isAtRest) {
        handset.powerOff();
        place.handset = this.#powerOn(place.user);
        place.isStale = false;
        this.#greet(place, visitor);
      }
    }
  }
}
