import type { Markup } from "../../simulator/report/draw/markup.js";

export function find<T extends HTMLElement = HTMLElement>(
  selector: string,
  within: ParentNode = document,
): T {
  const element = within.querySelector<T>(selector);
  if (element === null) throw new Error(`The page has no ${selector}.`);
  return element;
}

const drawn = new WeakMap<Element, string>();

/** Leaves the element alone when nothing changed, which keeps tooltips and screen readers calm. */
export function draw(element: Element, { source }: Markup): void {
  if (drawn.get(element) === source) return;
  drawn.set(element, source);
  element.innerHTML = source;
}

export function setPressed(button: HTMLElement, pressed: boolean): void {
  button.setAttribute("aria-pressed", String(pressed));
}
