// What a file says, before any of it has a meaning. Every scalar stays text until its key is known,
// which is what keeps a name such as `007` or `no`, or a password of digits, as it was typed.

export interface Leaf {
  readonly kind: "leaf";
  readonly line: number;
  readonly text: string;
  /** Written without quotes. */
  readonly bare: boolean;
  /** YAML dropped a ` #`, an `&` or a line break, which the writer may have meant as text. */
  readonly clipped?: boolean;
}

export interface List {
  readonly kind: "list";
  readonly line: number;
  readonly items: readonly Tree[];
}

export interface Table {
  readonly kind: "table";
  readonly line: number;
  readonly pairs: readonly Pair[];
}

export interface Pair {
  readonly key: Leaf;
  readonly value: Tree;
  /** The key has no colon, as `b` in `{ a: 1,b }`. */
  readonly lone?: boolean;
  /** It came in by `<<`, so a key of the table's own beats it. */
  readonly merged?: boolean;
}

export type Tree = Leaf | List | Table;

/** The tree of a value that has a file's shape. A `Map` counts as an object. */
export function treeOf(value: unknown): Tree {
  if (Array.isArray(value)) return { kind: "list", line: 0, items: value.map(treeOf) };
  if (typeof value !== "object" || value === null) return leafOf(value);
  const pairs = (value instanceof Map ? [...value] : Object.entries(value))
    .filter(([, item]) => item !== undefined)
    .map(([key, item]) => ({ key: leafOf(key), value: treeOf(item) }));
  return { kind: "table", line: 0, pairs };
}

function leafOf(value: unknown): Leaf {
  return { kind: "leaf", line: 0, text: String(value ?? ""), bare: typeof value !== "string" };
}
