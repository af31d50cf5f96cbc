// Just enough XML to find a URI in the small documents of an INVITE or a PUBLISH. It builds no tree
// and knows no DTD, so there is nothing to expand. Namespace prefixes are ignored.

const MAX_TAGS = 128;

/** The first text inside the first element of this name, however deeply it is wrapped. */
export function xmlText(xml: string, name: string): string | undefined {
  const tags = tagsOf(xml);
  const start = tags.findIndex((tag) => isNamed(tag, name));
  for (const tag of start < 0 ? [] : tags.slice(start)) {
    const end = tag.indexOf(">");
    if (end < 0 || tag.startsWith("/") || tag[end - 1] === "/") break;
    const text = tag.slice(end + 1).trim();
    if (text !== "") return unescaped(text);
  }
  return undefined;
}

/** An attribute of each element of this name that has it. */
export function xmlAttributes(xml: string, name: string, attribute: string): string[] {
  return tagsOf(xml).flatMap((tag) => (isNamed(tag, name) && attributeOf(tag, attribute)) || []);
}

/** An attribute of the first element of this name. */
export function xmlAttribute(xml: string, name: string, attribute: string): string | undefined {
  return attributeOf(tagsOf(xml).find((tag) => isNamed(tag, name)) ?? "", attribute);
}

function attributeOf(tag: string, attribute: string): string | undefined {
  let rest = tag;
  for (let equals = rest.indexOf("="); equals >= 0; equals = rest.indexOf("=")) {
    const found = rest.slice(0, equals).trim().split(" ").pop();
    rest = rest.slice(equals + 1).trim();
    const end = rest.indexOf(rest.charAt(0), 1);
    if (end < 0) break;
    if (found === attribute) return unescaped(rest.slice(1, end));
    rest = rest.slice(end + 1);
  }
  return undefined;
}

/** Each tag without its "<", followed by the text after it. Comments are left out. */
function tagsOf(xml: string): string[] {
  const [first, ...commented] = xml.split("<!--", MAX_TAGS);
  let text = first + commented.map((piece) => piece.slice(piece.indexOf("-->") + 3)).join("");
  for (const space of "\r\n\t") text = text.replaceAll(space, " ");
  return text.split("<", MAX_TAGS).slice(1);
}

function isNamed(tag: string, name: string): boolean {
  let full = tag;
  for (const end of "> /") full = full.split(end, 1)[0] as string;
  return full.slice(full.indexOf(":") + 1) === name;
}

/** Of the five characters that XML escapes, a URI can hold only these two. */
function unescaped(text: string): string {
  return text.replaceAll("&apos;", "'").replaceAll("&amp;", "&");
}
