import {
  Composer,
  type CST,
  type Document,
  type ErrorCode,
  Lexer,
  LineCounter,
  Parser,
} from "yaml";
import { MAX_NESTING, MAX_TOKENS } from "./limits.js";
import type { Mistakes } from "./mistakes.js";

const QUOTE_IT = "if it is part of a value, put the value in quotes";
const INDENT = "the indentation does not line up, or a bracket before here is not closed";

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

export interface Parsed {
  readonly document: Document.Parsed;
  lineAt(offset: number): number;
}

/** Parses YAML, and so JSON, within the limits. Throws if the syntax is wrong. */
export function parseYaml(text: string, file: string, mistakes: Mistakes): Parsed {
  const lines = new LineCounter();
  const lastOffset = Math.max(0, text.trimEnd().length - 1);
  const lineAt = (offset: number) => lines.linePos(Math.min(offset, lastOffset)).line;
  const stop = (offset: number, cause: string) =>
    mistakes.stop({ file, line: lineAt(offset) }, cause);

  function* tokens(): Generator<CST.Token> {
    const parser = new Parser(lines.addNewLine);
    let count = 0;
    lines.addNewLine(0);
    for (const lexeme of new Lexer().lex(text)) {
      yield* parser.next(lexeme);
      if (parser.stack.length > MAX_NESTING + 2) {
        stop(parser.offset, `nested deeper than the limit of ${MAX_NESTING} levels`);
      }
      if (++count > MAX_TOKENS) {
        stop(parser.offset, `the file has more than the limit of ${MAX_TOKENS} words and marks`);
      }
    }
    yield* parser.end();
  }

  // The library's check for repeated keys takes quadratic time; `Entry` makes its own.
  const composer = new Composer({ schema: "failsafe", uniqueKeys: false });
  const documents: Document.Parsed[] = [];
  for (const document of composer.compose(tokens(), true, text.length)) {
    // One slip in the syntax sets off errors all the way down, so only the first is worth reading.
    const [error] = document.errors.sort((a, b) => a.pos[0] - b.pos[0]);
    if (error) stop(error.pos[0], CAUSES[error.code] ?? `this is not valid YAML; ${QUOTE_IT}`);
    const range = document.contents?.range;
    if (range && range[1] > range[0]) documents.push(document);
    if (documents.length > 1)
      stop(document.range[0], 'a second document starts here; remove "---"');
  }
  return { document: documents[0] ?? stop(0, "the file is empty"), lineAt };
}
