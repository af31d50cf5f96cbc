import fc from "fast-check";

const PIECES = [
  "\r\n",
  "\n",
  "\r",
  "\0",
  "\xff",
  " ",
  "\t",
  ":",
  ";",
  ",",
  "=",
  '"',
  "\\",
  "<",
  ">",
  "--",
  "%",
  "-1",
  "99999999999",
  "<!--",
];

/** One of these texts, with a few pieces cut out, put in or repeated. */
export function mangled(texts) {
  const insertion = fc.oneof(fc.constantFrom("", ...PIECES), fc.string({ maxLength: 4 }));
  const edit = fc.tuple(fc.nat(9999), fc.nat(12), insertion, fc.constantFrom(1, 1, 1, 2, 300));
  return fc
    .tuple(fc.constantFrom(...texts), fc.array(edit, { minLength: 1, maxLength: 4 }))
    .map(([text, edits]) =>
      edits.reduce((text, [place, cut, piece, times]) => {
        const at = Math.floor((place * 7919) % (text.length + 1));
        return text.slice(0, at) + piece.repeat(times) + text.slice(at + cut);
      }, text),
    );
}
