#!/usr/bin/env node
const { main } = require("./load.js").load();

// A command ends before heavy optimisation or a larger nursery can pay for itself, and less of each saves about a
// quarter of the time. Flags differ between versions of V8, and these were measured on that of Node 20. They are
// set after loading, since V8 refuses compiled code that was made under other flags.
if (process.versions.v8.startsWith("11.3.")) {
  require("node:v8").setFlagsFromString(
    "--max-inlined-bytecode-size-cumulative=60 --interrupt-budget=300000 --semi-space-growth-factor=1",
  );
}

main(process.argv.slice(2));
