#!/usr/bin/env node
const { main } = require("./load.js").load("./wad.cjs");

// With no work left, this spares Node taking its heap apart.
process.on("beforeExit", () => process.exit());

main(process.argv.slice(2));
require("./flags.js").tune();
