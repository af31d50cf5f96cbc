import type { Light } from "../../../hal/ports/indicator.js";
import { html, type Markup } from "../../simulator/report/draw/markup.js";
import { cssColour } from "../../simulator/report/draw/states.js";
import {
  MICROPHONE,
  type RadioState,
  type Request,
  type Setup,
  type UserSetup,
} from "../protocol.js";
import { draw, find, setPressed } from "./dom.js";
import { Ptt } from "./ptt.js";
import { drawScreen } from "./screen.js";

export interface CardOptions {
  readonly user: UserSetup;
  readonly setup: Setup;
  readonly digit: string | undefined;
  readonly signal: AbortSignal;
  send(request: Request): void;
  onListen(): void;
  onVoice(): void;
}

/** One radio, and the controls for what is around it. */
export class RadioCard {
  readonly element = document.createElement("article");
  readonly name: string;
  readonly ptt: Ptt;
  readonly #options: CardOptions;
  readonly #voice: HTMLSelectElement;
  #last: RadioState | undefined;

  constructor(options: CardOptions) {
    const { digit, signal, send } = options;
    const { element } = this;
    const user = options.user.name;
    this.name = user;
    this.#options = options;
    element.className = `radio ${options.user.kind}`;
    element.setAttribute("aria-label", user);
    draw(element, drawCard(options));
    this.#voice = find(".voice", element);
    this.#voice.value = options.user.voice;
    this.#voice.addEventListener("change", () => this.setVoice(this.#voice.value));
    this.ptt = new Ptt({
      ...{ button: find(".ptt", element), lock: find(".lock", element), digit, signal },
      usesMicrophone: () => this.voice === MICROPHONE,
      onChange: (down) => {
        // Another page may have given this radio another voice.
        if (down) send({ do: "voice", user, voice: this.voice });
        send({ do: down ? "press" : "release", user });
      },
    });
    for (const button of ["up", "menu", "down"] as const) {
      element
        .querySelector(`.key-${button}`)
        ?.addEventListener("click", () => send({ do: "tap", user, button }));
    }
    const group = find<HTMLSelectElement>(".channel", element);
    group.addEventListener("change", () => send({ do: "select", user, group: group.value }));
    find(".range", element).addEventListener("click", () => {
      send({ do: "range", user, inRange: this.#last?.inRange === false });
    });
    find(".listen", element).addEventListener("click", options.onListen);
  }

  get voice(): string {
    return this.#voice.value;
  }

  setVoice(voice: string): void {
    this.#voice.value = voice;
    this.#options.send({ do: "voice", user: this.name, voice });
    this.#options.onVoice();
  }

  useClip(): void {
    if (this.voice === MICROPHONE) this.setVoice(this.#options.user.voice);
  }

  showListening(listening: boolean): void {
    setPressed(find(".listen", this.element), listening);
  }

  show(radio: RadioState): void {
    const { element } = this;
    element.dataset.shows = radio.shows;
    draw(find(".glass", element), drawScreen(radio));
    draw(find(".lamp", element), drawLight(radio.light));
    setPressed(find(".ptt", element), radio.pressed);
    setPressed(find(".range", element), !radio.inRange);
    if (radio.group !== this.#last?.group) {
      find<HTMLSelectElement>(".channel", element).value = radio.group ?? "";
    }
    this.#last = radio;
  }
}

function drawCard({ user, setup, digit }: CardOptions): Markup {
  const { name, kind, priority } = user;
  const groups = setup.groups.filter((group) => user.groups.includes(group.name));
  const keys = html`<div class="keys">
    <button type="button" class="key-down" aria-label="Down" title="Down, or quieter">▼</button>
    <button type="button" class="key-menu" title="Open the menu, or choose">Menu</button>
    <button type="button" class="key-up" aria-label="Up" title="Up, or louder">▲</button></div>`;
  return html`<div class="case"><div class="label"><h2 title="${name}">${name}</h2>
    <small>priority ${priority}</small><span class="lamp"></span></div>
    <div class="glass"></div>
    ${kind === "lmr" ? html`<p class="keys">An LMR radio: once keyed, it cannot be stopped.</p>` : keys}
    <div class="talk"><button type="button" class="ptt" aria-label="PTT" aria-keyshortcuts="${digit}">PTT
    ${digit !== undefined && html`<kbd>${digit}</kbd>`}</button>
    <button type="button" class="lock" aria-pressed="false" title="Keep PTT held">Lock</button></div></div>
    <div class="around">
    <label>Says <select class="voice"><option value="${MICROPHONE}">my microphone</option>
    ${setup.voices.map((voice) => html`<option value="${voice}">clip: ${voice}</option>`)}</select></label>
    <label>Group <select class="channel" ${groups.length < 2 && "disabled"}>
    ${groups.map((group) => html`<option value="${group.name}">${group.name}: ${group.summary}</option>`)}</select></label>
    <div><button type="button" class="listen" title="Play this radio's loudspeaker">Listen</button>
    <button type="button" class="range">Out of range</button></div></div>`;
}

function drawLight(light: Light | undefined): Markup {
  if (!light?.colour) return html``;
  return html`<i style="--lit:${cssColour(light.colour)};animation-duration:${2 * light.blinkMs}ms"></i>`;
}
