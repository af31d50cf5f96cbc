import {
  Composer,
  type CST,
  type Document,
  type ErrorCode,
  isScalar,
  Lexer,
  LineCounter,
  Parser,
  visit,
  type YAMLError,
} from "yaml";
import { MAX_NESTING, MAX_TOKENS, MAX_VALUE_LENGTH } from "../limits.js";
import type { Mistakes } from "./mistakes.js";

/** A longer file has this much of its start parsed first, so that rubbish is refused at once. */
const HEAD_LENGTH = 2 ** 15;

const QUOTE_IT = "if it is part of a value, put the value in quotes";
const INDENT = "the indentation does not line up, or a bracket is not closed";

/** The library's own messages can repeat the text, which may be a password. */
const CAUSES: Partial<Record<ErrorCode, string>> = {
  TAB_AS_INDENT: "a tab indents this line; YAML takes only spaces",
  BAD_INDENT: INDENT,
  BAD_DQ_ESCAPE: "a backslash in double quotes starts an escape; use single quotes",
  BAD_SCALAR_START: `a value starts with a character that YAML reserves; ${QUOTE_IT}`,
  BLOCK_AS_IMPLICIT_KEY: `a second ": " follows a key, or the next line is indented too far; ${QUOTE_IT}`,
  BLOCK_IN_FLOW: "a comma or a closing bracket is missing",
  MULTILINE_IMPLICIT_KEY: 'a key lacks its ": ", or a comma is missing',
  MISSING_CHAR: 'a quote, bracket, comma, "- " or ": " is missing, or the indentation is off',
  TAG_RESOLVE_FAILED: `YAML takes a leading "!" as a tag; ${QUOTE_IT}`,
  UNEXPECTED_TOKEN: `YAML does not expect this here: check the brackets, commas and indentation`,
};

/** Habits from elsewhere that YAML reports as something else. */
const HABITS: readonly (readonly [RegExp, string])[] = [
  [/^```/, "a Markdown fence is not part of YAML; remove it"],
  [/^[ \t]*\/[/*]/, 'a comment starts with "#"'],
  [
    /^[ \t]*[\p{L}\p{N}]+：/u,
    'a key needs the colon ":" and a space, and this colon is full-width',
  ],
  [/^[ \t]*\w+:[^\s:][^:\n]*$/, "a key needs a space after its colon"],
];

export interface Parsed {
  readonly document: Document.Parsed;
  /** What starts at this offset or later was not read in whole, and is no part of the result. */
  readonly end: number;
  lineAt(offset: number): number;
}

type Stop = (offset: number, cause: string) => never;

/** Parses YAML, and so JSON, within the limits. Throws if the syntax is wrong. */
export function parseYaml(text: string, file: string, mistakes: Mistakes): Parsed {
  const lines = new LineCounter();
  lines.addNewLine(0);
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) {
    lines.addNewLine(at + 1);
  }
  const lastOffset = Math.max(0, text.trimEnd().length - 1);
  const lineAt = (offset: number) => lines.linePos(Math.min(offset, lastOffset)).line;
  const stop: Stop = (offset, cause) => mistakes.stop({ file, line: lineAt(offset) }, cause);

  if (text.length > HEAD_LENGTH) {
    // The cut makes errors of its own, but only near the end.
    const end = HEAD_LENGTH / 2;
    const document = documentOf(text.slice(0, HEAD_LENGTH), stop, end);
    const head = document?.contents;
    if (isScalar(head) && head.source.length > MAX_VALUE_LENGTH) {
      stop(head.range[0], 'this is plain text, and Keyup reads lines of "key: value"');
    }
    if (document && mistakes.cutsShort(text.length)) return { document, end, lineAt };
    // Counting costs a small part of what parsing does.
    let count = 0;
    for (const _ of new Lexer().lex(text)) {
      if (++count > MAX_TOKENS) stop(0, `the file has more than the limit of ${MAX_TOKENS} tokens`);
    }
  }
  const document = documentOf(text, stop) ?? stop(0, "the file is empty");
  return { document, end: Infinity, lineAt };
}

/** The one document that holds something. Errors from `trustedEnd` on are passed over. */
function documentOf(text: string, stop: Stop, trustedEnd = Infinity): Document.Parsed | undefined {
  let tooDeepAt: number | undefined;
  function* tokens(): Generator<CST.Token> {
    const parser = new Parser();
    for (const lexeme of new Lexer().lex(text)) {
      for (const token of parser.next(lexeme)) {
        yield token;
        if (token.type === "error") return;
      }
      if (parser.stack.length > MAX_NESTING + 2) {
        tooDeepAt = parser.offset;
        // A slip on an earlier line may be why, as when every line has a second colon.
        trustedEnd = Math.min(trustedEnd, text.lastIndexOf("\n", tooDeepAt - 1));
        break;
      }
    }
    yield* parser.end();
  }

  // The library's check for repeated keys takes quadratic time; `Entry` makes its own.
  const composer = new Composer({ schema: "failsafe", uniqueKeys: false });
  let found: Document.Parsed | undefined;
  // The library makes an Error for each fault, and in a file of rubbish their stacks take minutes.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    for (const document of composer.compose(tokens(), true, text.length)) {
      // One slip sets off errors all the way down, so only the first is worth reading.
      const [error] = document.errors.sort((a, b) => a.pos[0] - b.pos[0]);
      if (error && error.pos[0] < trustedEnd) stop(startOf(error, document), causeOf(error, text));
      const range = document.contents?.range;
      if (!range || range[1] === range[0] || range[0] >= trustedEnd) continue;
      if (found) stop(document.range[0], 'a second document starts here; remove "---"');
      found = document;
    }
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
  if (tooDeepAt) stop(tooDeepAt, `nested deeper than the limit of ${MAX_NESTING} levels`);
  return found;
}

/** A quote or a bracket that is left open is found where it should end, and mended where it starts. */
function startOf({ pos: [offset] }: YAMLError, document: Document.Parsed): number {
  let start = offset;
  visit(document, {
    Value(_, node) {
      const opens = isScalar(node) ? node.type?.startsWith("QUOTE") : node.flow;
      if (opens && node.range?.[1] === offset) start = node.range[0];
    },
  });
  return start;
}

function causeOf({ code, pos }: YAMLError, text: string): string {
  const lineEnd = text.indexOf("\n", pos[0]);
  const near = text.slice(text.lastIndexOf("\n", pos[0]) + 1, lineEnd < 0 ? undefined : lineEnd);
  const habit = HABITS.find(([pattern]) => pattern.test(near))?.[1];
  return habit ?? CAUSES[code] ?? `this is not valid YAML; ${QUOTE_IT}`;
}
