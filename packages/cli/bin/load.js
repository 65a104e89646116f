// A plan is over so soon that loading the program is a large part of it. So the program is one CommonJS
// script, and comes with V8's compiled form of it. Another version of Node ignores that and compiles anew.
const { existsSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const dist = join(__dirname, "..", "dist");
const compiledFile = join(dist, "wad.compiled");

/** Node takes several milliseconds to load each of these, and a plan calls none of them. */
const seldomCalled = ["node:child_process", "node:fs/promises", "node:os"];

function requireLate(name) {
  if (!seldomCalled.includes(name)) return require(name);
  return new Proxy(
    {},
    {
      get: (_, key) => require(name)[key],
      ownKeys: () => Object.keys(require(name)),
      getOwnPropertyDescriptor: (_, key) => ({
        value: require(name)[key],
        configurable: true,
        enumerable: true,
      }),
    },
  );
}

function load() {
  const filename = join(dist, "wad.cjs");
  const cachedData = existsSync(compiledFile) ? readFileSync(compiledFile) : undefined;
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
  return { ...script.runInThisContext()(requireLate), script };
}

module.exports = { load, compiledFile };
