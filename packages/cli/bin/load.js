// A plan is over so soon that loading the program is a large part of it. So the program is one CommonJS
// script, and comes with V8's compiled form of it. Another version of Node ignores that and compiles anew.
const { existsSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const dist = join(__dirname, "..", "dist");
const compiledFile = join(dist, "wad.compiled");

function load() {
  const filename = join(dist, "wad.cjs");
  const cachedData = existsSync(compiledFile) ? readFileSync(compiledFile) : undefined;
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
  return { ...script.runInThisContext()(require), script };
}

module.exports = { load, compiledFile };
