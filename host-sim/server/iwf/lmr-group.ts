import { PortableDsp } from "../../../hal/dsp/portable-dsp.js";
import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Shows } from "../../../hal/ports/display.js";
import { type Hear, streamsFor } from "../../../src/floor/hearing.js";
import { type FloorStatus, showsInCall } from "../../../src/ui/status.js";
import { Voice } from "../../../src/voice/voice.js";
import { foldName } from "../../files/words.js";
import {
  type Fleet,
  type Group,
  hearOf,
  nameIn,
  priorityOf,
  type User,
} from "../../fleet/fleet.js";
import type { Conference } from "../conference.js";
import { LmrLoudspeaker } from "./lmr-loudspeaker.js";
import type { LmrEvents, LmrPort } from "./lmr-port.js";
import { RadioAgent } from "./radio-agent.js";

export type RadioStateHandler = (
  name: string,
  shows: Shows,
  queuePosition: number | undefined,
  group: string,
) => void;

/** The radios share one channel, which carries what the most restricted of them may hear. */
const NARROWEST_FIRST: readonly Hear[] = ["overriding", "overridden", "both"];

/** A group's LMR radios as floor participants, and the channel that they share. */
export class LmrGroup implements LmrEvents {
  readonly #agents = new Map<string, RadioAgent>();
  readonly #names: ReadonlyMap<string, RadioAgent>;
  /** A radio that gives no known name has the least authority of any. */
  readonly #anonymous: RadioAgent;
  readonly #loudspeaker: LmrLoudspeaker;
  readonly #voice: Voice;
  readonly #fleet: Fleet;
  #keyed: RadioAgent | undefined;

  /** @param group Has at least one radio. */
  constructor(
    { clock, random }: NetworkPorts,
    fleet: Fleet,
    group: Group,
    conference: Conference,
    port: LmrPort,
    onRadio: RadioStateHandler | undefined,
  ) {
    this.#fleet = fleet;
    const dsp = new PortableDsp();
    const radios = group.members.filter((user) => user.radio === "lmr");
    const listener = least(radios, (user) => NARROWEST_FIRST.indexOf(hearOf(user, group)));
    this.#loudspeaker = new LmrLoudspeaker(clock, port);
    this.#voice = new Voice({ audio: this.#loudspeaker, dsp, clock, random });
    for (const user of radios) {
      const report = reporterFor(user, group, onRadio);
      const agent = new RadioAgent({
        clock,
        dsp,
        fleet,
        conference,
        user,
        priority: priorityOf(user, group),
        ssrc: random.uint32(),
        rules: group.rules,
        onVoice: (packet) => user === listener && this.#voice.receive(packet),
        onChange: (status) => {
          if (user === listener) this.#listen(status, hearOf(user, group), radios);
          report(status);
        },
      });
      this.#agents.set(user.name, agent);
    }
    this.#names = new Map([...this.#agents].map(([name, agent]) => [foldName(name), agent]));
    this.#anonymous = least([...this.#agents.values()], (agent) => agent.priority);
  }

  keyed(name: string | undefined): void {
    const agent = this.#names.get(foldName(name ?? "")) ?? this.#anonymous;
    if (agent === this.#keyed) return;
    this.unkeyed();
    this.#keyed = agent;
    agent.key();
  }

  voice(samples: Int16Array, frame: number): void {
    this.#keyed?.speak(samples, frame);
  }

  unkeyed(): void {
    this.#keyed?.unkey();
    this.#keyed = undefined;
  }

  close(): void {
    for (const agent of this.#agents.values()) agent.close();
    this.#loudspeaker.stopPlayback();
  }

  #listen({ talker, overriding }: FloorStatus, hear: Hear, radios: readonly User[]): void {
    const { main, under } = streamsFor(hear, talker, overriding);
    // Radios hear each other on their own channel, so their voice is not sent back to it.
    const [first, second] = [main, under].flatMap((ssrc) => {
      const heard = [overriding, talker].find((candidate) => candidate?.ssrc === ssrc);
      return heard && !radios.some(({ uri }) => uri === heard.uri) ? [heard] : [];
    });
    if (first) this.#loudspeaker.name(nameIn(this.#fleet, first.uri ?? ""));
    this.#voice.listen(first?.ssrc, second?.ssrc);
  }
}

function reporterFor(
  user: User,
  group: Group,
  onRadio?: RadioStateHandler,
): (status: FloorStatus) => void {
  let last = "";
  return (status) => {
    const shows = showsInCall(status);
    const position = status.request.state === "queued" ? status.request.position : undefined;
    if (last !== `${shows} ${position}`) onRadio?.(user.name, shows, position, group.name);
    last = `${shows} ${position}`;
  };
}

function least<T>(items: readonly T[], score: (item: T) => number): T {
  return items.reduce((best, item) => (score(item) < score(best) ? item : best));
}
