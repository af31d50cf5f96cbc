// The docs name only what is there.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import test from "ava";

const PAGES = [
  "README.md",
  ...readdirSync("docs").flatMap((it) => (it.endsWith(".md") ? `docs/${it}` : [])),
];
const proseOf = (page) => readFileSync(page, "utf8").replace(/^```.*?^```/gms, "");

/** As GitHub makes them. */
function anchorsOf(page) {
  const headings = proseOf(page).matchAll(/^#+ (.*)/gm);
  return [...headings].map(([, text]) =>
    text
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

function brokenIn(pattern, isThere) {
  return PAGES.flatMap((page) =>
    [...proseOf(page).matchAll(pattern)]
      .filter((match) => !isThere(match, page))
      .map(([text]) => `${page}: ${text}`),
  );
}

test("every link leads to a page, and to a heading on it", (t) => {
  const leadsSomewhere = ([, path, anchor], page) => {
    const target = path ? join(dirname(page), path) : page;
    return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor));
  };
  t.deepEqual(brokenIn(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g, leadsSomewhere), []);
});

test("every source file that a page names exists", (t) => {
  t.deepEqual(
    brokenIn(/`((?:src|hal|host-sim|test)\/[\w./-]+)`/g, ([, path]) => existsSync(path)),
    [],
  );
});

test("the README leads to every page", (t) => {
  t.deepEqual(
    PAGES.slice(1).filter((page) => !proseOf("README.md").includes(`(${page})`)),
    [],
  );
});
