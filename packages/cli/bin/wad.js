#!/usr/bin/env node
const { main } = require("./load.js").load("./wad.cjs");

main(process.argv.slice(2));
require("./flags.js").tune();
