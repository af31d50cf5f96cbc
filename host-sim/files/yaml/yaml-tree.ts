import { isAlias, isMap, isScalar, type ParsedNode, type Scalar, type YAMLMap } from "yaml";
import { MAX_VALUE_LENGTH, MAX_VALUES } from "../limits.js";
import type { Mistakes } from "./mistakes.js";
import type { Leaf, Pair, Tree } from "./tree.js";
import { parseYaml } from "./yaml-syntax.js";

const STANDARD_TAG = /^tag:yaml.org,2002:(str|int|float|bool|null|map|seq)$/;

const ODD_SPACE = /[^\P{Zs} ]/gu;
const ODD_SPACE_OR_EXACT_VALUE = /((?<![^\s{,"'])(?:ssid|password)["']?\s*:\s*)(.*)|[^\P{Zs} ]/giu;

/** Text copied from a web page has no-break spaces, which YAML takes for letters. */
function withPlainSpaces(text: string): string {
  return text.replace(ODD_SPACE_OR_EXACT_VALUE, (_, key?: string, value?: string) =>
    key === undefined ? " " : key.replace(ODD_SPACE, " ") + value,
  );
}

/** Turns YAML or JSON into a tree, in time that is linear in its length. */
export function treeOfYaml(typed: string, file: string, mistakes: Mistakes): Tree {
  const text = withPlainSpaces(typed);
  const { document, end, lineAt } = parseYaml(text, file, mistakes);
  const anchors = new Map<string, { tree: Tree; size: number }>();
  const stop = (line: number, cause: string) => mistakes.stop({ file, line }, cause);
  const isRead = (node: ParsedNode | null): boolean => (node?.range[0] ?? 0) < end;
  let size = 0;

  function convert(node: ParsedNode | null, nearLine: number): Tree {
    if (node === null) return { kind: "leaf", line: nearLine, text: "", bare: true };
    const line = lineAt(node.range[0]);
    const sizeBefore = size;
    const anchor = isAlias(node) ? anchors.get(node.source) : undefined;
    size += anchor?.size ?? 1;
    if (size > MAX_VALUES) {
      stop(line, `with aliases expanded, the file has more than the limit of ${MAX_VALUES} values`);
    }
    if (isAlias(node)) {
      return (
        anchor?.tree ??
        stop(
          line,
          'a leading "*" makes an alias, and no anchor above has this name; quote the value',
        )
      );
    }
    if (node.tag !== undefined && !STANDARD_TAG.test(node.tag)) {
      stop(line, 'YAML takes a leading "!" as a tag; put the value in quotes');
    }
    const tree: Tree = isScalar(node)
      ? leafOf(node, line)
      : isMap(node)
        ? { kind: "table", line, pairs: pairsOf(node, line) }
        : {
            kind: "list",
            line,
            items: node.items.filter(isRead).map((item) => convert(item, line)),
          };
    if (node.anchor) anchors.set(node.anchor, { tree, size: size - sizeBefore });
    return tree;
  }

  function leafOf(node: Scalar.Parsed, line: number): Leaf {
    if (node.source.length > MAX_VALUE_LENGTH) {
      stop(line, `a value is longer than the limit of ${MAX_VALUE_LENGTH} characters`);
    }
    const bare = node.type === "PLAIN";
    const folded = lineAt(node.range[1]) > line && node.source !== "";
    const after = text.slice(node.range[1], node.range[2]);
    const clipped = bare && (folded || node.anchor !== undefined || /^[ \t]*#/.test(after));
    return { kind: "leaf", line, text: node.source, bare, clipped };
  }

  function pairsOf(map: YAMLMap.Parsed, line: number): Pair[] {
    const pairs: Pair[] = [];
    for (const item of map.items) {
      if (!isRead(item.key) || !isRead(item.value)) break;
      const key = convert(item.key, line);
      if (key.kind !== "leaf") return stop(key.line, "a key must be a word, not a list or a map");
      const value = convert(item.value, key.line);
      const last = pairs.at(-1);
      const start = item.key?.range[0] ?? 0;
      const splitsNumber = !item.value && /^\d,\d$/.test(text.slice(start - 2, start + 1));
      if (splitsNumber && last?.value.kind === "leaf") {
        // Braces cut `{ at: 1,5s }` at the comma. Put it together, so the message can name the cause.
        const whole = { ...last.value, text: `${last.value.text},${key.text}` };
        pairs[pairs.length - 1] = { key: last.key, value: whole };
      } else if (key.bare && key.text === "<<") {
        for (const source of value.kind === "list" ? value.items : [value]) {
          if (source.kind !== "table") return stop(key.line, '"<<" merges maps only');
          for (const pair of source.pairs) pairs.push({ ...pair, merged: true });
        }
      } else {
        pairs.push({ key, value, lone: !item.value });
      }
    }
    return pairs;
  }

  return convert(document.contents, 1);
}
