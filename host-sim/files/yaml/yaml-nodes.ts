import { Scalar } from "yaml";

/** Text that reads back exactly, whatever it holds. */
export function quoted(text: string): Scalar<string> {
  const node = new Scalar(text);
  node.type = Scalar.QUOTE_DOUBLE;
  return node;
}

/** A name, in quotes unless it is a plain word. */
export function nameNode(name: string): Scalar<string> {
  return /^\p{L}[\p{L}\p{M}\p{N}_-]*$/u.test(name) ? new Scalar(name) : quoted(name);
}
