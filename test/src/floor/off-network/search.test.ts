import test from "ava";
import { BROKEN } from "./broken.js";
import { OPENINGS, search } from "./search.js";

const DEEPER = Number(process.env.KEYUP_FLOOR_DEEPER ?? 0);

for (const [name, opening] of Object.entries(OPENINGS)) {
  const depth = opening.depth + DEEPER;
  test(`every order and loss to depth ${depth} keeps the rules: ${name}`, (t) => {
    const { count, fault } = search(opening, depth);
    t.log(`${count} sequences`);
    t.is(fault, undefined);
    t.true(count > 3 ** depth);
  });
}

for (const [name, { states, fault }] of Object.entries(BROKEN)) {
  test(`the search catches a machine in which ${name}`, (t) => {
    const faults = Object.values(OPENINGS).map((opening) => search(opening, 2, states).fault);
    t.regex(faults.find((found) => fault.test(found)) ?? "", fault);
  });
}
