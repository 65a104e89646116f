// As much of vitest as the engine's tests use, with its own matchers, for a Node on which its native tools do not
// run. The tests run once the file has defined them, and each prints a line of JSON.

import { format } from "node:util";
import { chai, JestAsymmetricMatchers, JestChaiExpect, JestExtend, setState } from "@vitest/expect";

for (const plugin of [JestExtend, JestChaiExpect, JestAsymmetricMatchers]) chai.use(plugin);
export const expect = Object.assign((value, message) => chai.expect(value, message), chai.expect);
setState({}, expect);

const [tests, path, atEnd, afterTest] = [[], [], [], []];

/** Gives `define` its `each` and `skipIf`. */
function chainable(define) {
  const each =
    (rows) =>
    (name, options, body = options) => {
      for (const row of rows) {
        const values = Array.isArray(row) ? row : [row];
        const shown = values.slice(0, name.split("%").length - 1);
        define(format(name, ...shown), options, () => body(...values));
      }
    };
  const plain = (name, options, body = options) => define(name, options, body);
  return Object.assign(plain, { each, skipIf: (skip) => (skip ? chainable(() => {}) : plain) });
}

export const describe = chainable((name, _, body) => {
  path.push(name);
  body();
  path.pop();
});
export const it = chainable((name, { tags = [] }, body) => {
  if (!tags.includes("sweep")) tests.push({ name: [...path, name].join(" > "), body });
});
export const afterAll = (hook) => atEnd.push(hook);
export const onTestFinished = (hook) => afterTest.push(hook);

export async function runTests() {
  for (const { name, body } of tests) {
    const failure = await (async () => body())().then(
      () => undefined,
      ({ stack, actual, expected }) => format("%s\nactual: %O\nexpected: %O", stack, actual, expected),
    );
    for (const hook of afterTest.splice(0).reverse()) await hook();
    console.log(JSON.stringify({ name, failure }));
  }
  for (const hook of atEnd) await hook();
  console.log(JSON.stringify({ ended: tests.length > 0 }));
}
