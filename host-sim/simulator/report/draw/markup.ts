// Everything in this folder runs both in Node, for the report, and in the live page.

/** Text that is already HTML. Any other value put into `html` is escaped, so names stay text. */
export class Markup {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

export function html(parts: TemplateStringsArray, ...values: Content[]): Markup {
  let source = "";
  parts.forEach((part, index) => {
    // The indentation of a template is for its reader, and would double the size of a long report.
    source += part.replace(/\n\s*/g, "\n") + sourceOf(values[index]);
  });
  return new Markup(source);
}

function sourceOf(content: Content): string {
  if (content === undefined || content === false) return "";
  if (content instanceof Markup) return content.source;
  if (typeof content === "object") return content.map(sourceOf).join("");
  return String(content).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}
