// The front of a radio: its screen, its light and its keys. A real board's are run by its own code.
import { Led } from "../../../hal/moddable/led.js";
import type { Clock } from "../../../hal/ports/clock.js";
import type { Screen } from "../../../hal/ports/display.js";
import type { Spelling } from "../../../hal/provisioning.js";
import { LARGE, SMALL } from "../../../hal/screen/layout.js";
import { Painter } from "../../../hal/screen/painter.js";
import { type BoardModel, modelOf } from "../../fleet/board-models.js";
import { html, type Markup } from "../../simulator/report/draw/markup.js";
import { cssColour } from "../../simulator/report/draw/states.js";
import type { RadioState, UserSetup } from "../protocol.js";
import { PageCanvas } from "./canvas.js";
import { draw, find } from "./dom.js";
import { drawScreen } from "./screen.js";

const KEYS = {
  down: html`<button type="button" data-key="down" aria-label="Down" title="Down, or quieter">▼</button>`,
  menu: html`<button type="button" data-key="menu" title="Open the menu, or choose">Menu</button>`,
  cycle: html`<button type="button" data-key="cycle" title="Tap and hold for gestures">BOOT</button>`,
  up: html`<button type="button" data-key="up" aria-label="Up" title="Up, or louder">▲</button>`,
};

export function drawFront({ kind, board }: UserSetup): Markup {
  const { screen, pttKind } = modelOf(board);
  const keys = html`${KEYS.down}${screen ? KEYS.menu : KEYS.cycle}${KEYS.up}`;
  if (kind === "lmr") {
    return html`<div class="glass"></div><p class="keys">An LMR radio: once keyed, it cannot be stopped.</p>`;
  }
  if (board === undefined) return html`<div class="glass"></div><div class="keys">${keys}</div>`;
  if (screen === undefined) {
    return html`<div class="glass lamps"><p><span class="lamp plain"></span>LED</p>
      <p><span class="lamp"></span>RGB LED</p><small class="signal"></small></div>
      <div class="keys">${keys}</div>`;
  }
  const isTouch = pttKind === "touch";
  return html`<div class="glass ${pttKind}"><canvas role="img" width="${screen.width}" height="${screen.height}"></canvas>
    ${isTouch && html`<div class="touch-keys">${keys}</div>`}</div>
    <p class="keys">${isTouch ? "The screen is PTT, above its keys." : "The screen is its one button."}</p>`;
}

export class Front {
  readonly #element: HTMLElement;
  readonly #canvas: HTMLCanvasElement | null;
  readonly #model: BoardModel;
  readonly #painter: Painter | undefined;
  readonly #led: Led;
  #light = "";

  constructor(element: HTMLElement, user: UserSetup, clock: Clock, spelling: Spelling) {
    this.#element = element;
    this.#model = modelOf(user.board);
    this.#canvas = element.querySelector("canvas");
    if (this.#canvas) {
      const layout = this.#model.pttKind === "touch" ? LARGE : SMALL;
      this.#painter = new Painter(new PageCanvas(this.#canvas), layout, clock, spelling);
    }
    this.#led = new Led(
      { write: (level) => element.toggleAttribute("data-lit", level === 1) },
      clock,
      (colour) => element.style.setProperty("--lit", cssColour(colour)),
    );
  }

  show(radio: RadioState): void {
    const { screen, light } = radio;
    const glass = find(".glass", this.#element);
    if (this.#model.screen === undefined) draw(find(".signal", glass), html`${light?.signal}`);
    else if (this.#canvas === null) draw(glass, drawScreen(radio));
    else if (screen) {
      this.#painter?.show(screen);
      this.#canvas.setAttribute("aria-label", wordsOf(screen));
    }
    if (light === undefined || JSON.stringify(light) === this.#light) return;
    this.#light = JSON.stringify(light);
    const isStill = matchMedia("(prefers-reduced-motion)").matches;
    this.#led.show(isStill ? { colour: light.colour, blinkMs: 0 } : light);
  }
}

function wordsOf({ title, headline, lines, badges, menu }: Screen): string {
  return (
    menu ? [menu.title, menu.items[menu.selected]] : [title, headline, ...lines, ...badges]
  ).join(", ");
}
