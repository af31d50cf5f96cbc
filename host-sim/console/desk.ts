import type { WebSocket } from "ws";
import type { Message } from "../simulator/report/run-record.js";
import { MicrophoneFeed } from "./microphone-feed.js";
import { MAX_LOGGED_MESSAGES, MICROPHONE, type Request } from "./protocol.js";
import { requestReader } from "./requests.js";
import { Session, type SessionOptions } from "./session.js";
import { type Finger, Visitor } from "./visitor.js";
import { PING_MS, PUBLISH_MS, STEP_MS, WallClock } from "./wall-clock.js";

/** Runs a session by the wall clock, and shares it among the open pages. */
export class Desk {
  readonly #options: SessionOptions;
  readonly #visitors = new Set<Visitor>();
  readonly #readRequest: (text: string) => Request | undefined;
  readonly #timers: NodeJS.Timeout[];
  #session: Session;
  #wall = new WallClock();
  /** For a page that opens later. Keep-alives would crowd these out, so they are not kept. */
  #messages: Message[] = [];

  constructor(options: SessionOptions) {
    this.#options = options;
    this.#session = this.#newSession();
    this.#readRequest = requestReader(this.#session.setup);
    this.#timers = [
      setInterval(() => this.#catchUp(), STEP_MS),
      setInterval(() => this.#publish(), PUBLISH_MS),
      setInterval(() => {
        // This also sets each page's clock right.
        this.#session.changed = true;
        for (const visitor of this.#visitors) visitor.ping();
      }, PING_MS),
    ];
  }

  get session(): Session {
    return this.#session;
  }

  admit(socket: WebSocket): void {
    const visitor: Visitor = new Visitor(socket, this.#session.setup.rateHz, (bytes, isBinary) => {
      this.#catchUp();
      if (isBinary) return visitor.microphone.write(bytes, this.#session.stage.nowMs);
      const request = this.#readRequest(bytes.toString());
      if (request) return this.#handle(visitor, request);
      this.#dismiss(visitor);
      visitor.refuse("not a valid request");
    });
    socket.on("close", () => this.#dismiss(visitor));
    this.#visitors.add(visitor);
    this.#greet(visitor);
  }

  close(): void {
    for (const timer of this.#timers) clearInterval(timer);
    this.#visitors.clear();
    this.#session.stage.close();
  }

  #newSession(): Session {
    const session = new Session(this.#options, (user, block, count) => {
      for (const visitor of this.#visitors) {
        if (visitor.listensTo === user) visitor.hear(block, count);
      }
    });
    this.#wall = new WallClock();
    this.#messages = [];
    return session;
  }

  #catchUp(): void {
    const { stage } = this.#session;
    stage.advanceTo(this.#wall.dueMs(stage.nowMs));
  }

  #publish(): void {
    const session = this.#session;
    for (const visitor of this.#visitors) visitor.sendSound();
    const messages = session.takeMessages();
    if (!session.changed && messages.length === 0) return;
    session.changed = false;
    this.#messages = [...this.#messages, ...messages.filter(({ repeat }) => !repeat)].slice(
      -MAX_LOGGED_MESSAGES,
    );
    const frame = JSON.stringify(session.state(messages));
    for (const visitor of this.#visitors) visitor.send(frame);
  }

  #greet(visitor: Visitor): void {
    visitor.send(JSON.stringify(this.#session.setup));
    visitor.send(JSON.stringify(this.#session.state(this.#messages)));
  }

  #dismiss(visitor: Visitor): void {
    if (!this.#visitors.delete(visitor)) return;
    this.#catchUp();
    for (const finger of visitor.held) this.#hold(visitor, finger, false);
  }

  #handle(visitor: Visitor, request: Request): void {
    const session = this.#session;
    switch (request.do) {
      case "press":
      case "release":
        this.#hold(visitor, { user: request.user, button: "ptt" }, request.do === "press");
        break;
      case "hold":
      case "letGo":
        this.#hold(visitor, request, request.do === "hold");
        break;
      case "tap":
      case "gesture":
        session.apply(request);
        break;
      case "select": {
        const { user, group } = request;
        session.apply({ do: "command", user, command: { do: "select", group } });
        break;
      }
      case "voice": {
        const { user, voice } = request;
        session.setVoice(user, voice === MICROPHONE ? visitor.microphone.source : voice);
        break;
      }
      case "range":
        session.apply({ do: request.inRange ? "restore" : "cut", users: [request.user] });
        break;
      case "listen":
        visitor.listensTo = request.user;
        break;
      case "network": {
        const { lossPercent, delayMs, jitterMs } = request.conditions;
        const { network } = session.stage.medium;
        const wanted = Object.entries({ loss: lossPercent / 100, delayMs, jitterMs });
        const changes = wanted.filter(([key, value]) => network[key as "loss"] !== value);
        if (changes.length > 0)
          session.apply({ do: "network", change: Object.fromEntries(changes) });
        break;
      }
      case "restartServer":
        session.apply({ do: "restartNode", node: "server" });
        break;
      case "startOver":
        this.#startOver();
        break;
    }
  }

  /** A button is down while any page holds it. */
  #hold(visitor: Visitor, { user, button }: Finger, down: boolean): void {
    const isThis = (finger: Finger): boolean => finger.user === user && finger.button === button;
    const others = visitor.held.filter((finger) => !isThis(finger));
    visitor.held = down ? [...others, { user, button }] : others;
    const wanted = [...this.#visitors].some(({ held }) => held.some(isThis));
    if (wanted === this.#session.stage.radio(user).board.contact(button).isDown) return;
    if (button === "ptt") this.#session.apply({ do: wanted ? "press" : "release", user });
    else this.#session.apply({ do: wanted ? "hold" : "letGo", user, button });
  }

  #startOver(): void {
    this.#session.stage.close();
    this.#session = this.#newSession();
    for (const visitor of this.#visitors) {
      visitor.held = [];
      visitor.microphone = new MicrophoneFeed(this.#session.setup.rateHz);
      this.#greet(visitor);
    }
  }
}
