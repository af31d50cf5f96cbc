import type { MenuView, Screen } from "../../../hal/ports/display.js";
import { html, type Markup } from "../../simulator/report/draw/markup.js";
import { cssColour, stateLabel } from "../../simulator/report/draw/states.js";
import type { RadioState } from "../protocol.js";

const LINKS: Readonly<Record<Screen["link"], string>> = {
  down: "no link",
  searching: "searching",
  server: "server",
  direct: "direct",
};

export function drawScreen(radio: RadioState): Markup {
  return radio.screen ? drawHandsetScreen(radio.screen) : drawLmrPanel(radio);
}

export function drawHandsetScreen(screen: Screen): Markup {
  const { colour, ink, title, headline, lines, badges, secondsLeft, menu } = screen;
  const link = LINKS[screen.link] + (screen.encrypted ? ", encrypted" : "");
  return html`<div class="screen" style="background:${cssColour(colour)};color:${cssColour(ink)}">
    <div class="edge"><b>${title}</b><span>${menu ? headline : link}</span></div>
    ${
      menu
        ? drawMenu(menu)
        : html`<div class="middle"><strong>${headline}</strong>${lines.map((line) => html`<span>${line}</span>`)}</div>
          <div class="edge"><b>${badges.join(" · ")}</b><span>${secondsLeft !== undefined && `${secondsLeft} s`}</span></div>`
    }</div>`;
}

function drawMenu({ title, items, selected }: MenuView): Markup {
  const rows = items.map(
    (item, index) => html`<li aria-current="${String(index === selected)}">${item}</li>`,
  );
  return html`<ul class="menu" aria-label="${title}">${rows}</ul>`;
}

/** The radio itself knows only whether it is keyed. */
function drawLmrPanel({ group, pressed, shows }: RadioState): Markup {
  return html`<div class="screen plain"><div class="edge"><b>${group}</b><span>via IWF</span></div>
    <div class="middle"><strong>${pressed ? "KEYED" : "RECEIVE"}</strong></div>
    <span class="bar ${shows}" title="As the IWF sees it">${stateLabel(shows)}</span></div>`;
}
