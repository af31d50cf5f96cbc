import { MICROPHONE, type RadioState, type Setup } from "../protocol.js";
import type { Connection } from "./connection.js";
import { find } from "./dom.js";
import { Microphone } from "./microphone.js";
import { RadioCard } from "./radio-card.js";

const DIGITS = "1234567890";

/** The row of radios, and which of them the computer's microphone and loudspeaker belong to. */
export class Radios {
  readonly #connection: Connection;
  readonly #microphone: Microphone;
  readonly #problem = find("#microphone-problem");
  #cards: RadioCard[] = [];
  #listeners = new AbortController();
  #listensTo: string | undefined;

  constructor(connection: Connection) {
    this.#connection = connection;
    this.#microphone = new Microphone(
      (samples) => connection.sendSound(samples),
      (text) => {
        for (const card of this.#cards) card.useClip();
        find("span", this.#problem).textContent = `${text} Until then the radios say their clips.`;
        this.#problem.hidden = false;
      },
    );
    find("button", this.#problem).addEventListener("click", () => {
      this.#problem.hidden = true;
    });
  }

  /** Choices of voice and loudspeaker outlive a new start, where the radio is still there. */
  setUp(setup: Setup): void {
    const { users, voices } = setup;
    const earlier = this.#cards;
    this.letGo();
    this.#microphone.setRate(setup.rateHz);
    this.#listeners.abort();
    this.#listeners = new AbortController();
    this.#cards = users.map(
      (user, index) =>
        new RadioCard({
          ...{ user, setup, digit: DIGITS[index], signal: this.#listeners.signal },
          send: (request) => this.#connection.send(request),
          onListen: () => this.#listen(this.#listensTo === user.name ? undefined : user.name),
          onVoice: () => this.#followVoices(),
        }),
    );
    find("#radios").replaceChildren(...this.#cards.map(({ element }) => element));
    for (const { name, voice } of earlier) {
      const card = this.#card(name);
      if (card && (voice === MICROPHONE || voices.includes(voice))) card.setVoice(voice);
    }
    this.#followVoices();
    // People try the first radio first, so the second is the one to hear.
    const first = (users[1] ?? users[0])?.name;
    this.#listen(earlier.length === 0 ? first : this.#card(this.#listensTo)?.name);
  }

  show(radios: readonly RadioState[]): void {
    for (const radio of radios) this.#card(radio.name)?.show(radio);
  }

  letGo(): void {
    for (const card of this.#cards) card.ptt.letGo();
  }

  #card(name: string | undefined): RadioCard | undefined {
    return this.#cards.find((card) => card.name === name);
  }

  #listen(user: string | undefined): void {
    this.#listensTo = user;
    this.#connection.send({ do: "listen", user });
    for (const card of this.#cards) card.showListening(card.name === user);
  }

  #followVoices(): void {
    const wanted = this.#cards.some(({ voice }) => voice === MICROPHONE);
    if (wanted) this.#problem.hidden = true;
    this.#microphone.want(wanted);
  }
}
