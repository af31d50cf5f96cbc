import { type Content, html, type Markup } from "../../../simulator/report/draw/markup.js";

export function table(heads: readonly string[], rows: readonly (readonly Content[])[]): Markup {
  return html`<table><thead><tr>${heads.map((head) => html`<th>${head}</th>`)}</tr></thead>
    <tbody>${rows.map((row) => html`<tr>${row.map((cell) => html`<td>${cell}</td>`)}</tr>`)}</tbody></table>`;
}
