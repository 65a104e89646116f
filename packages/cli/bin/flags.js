// A command ends before heavy optimisation or a larger nursery can pay for itself, and less of each saves about a
// quarter of the time. Flags differ between versions of V8, and these were measured on that of Node 20.
const flags = [
  // The name, V8's own value, and ours.
  ["max-inlined-bytecode-size-cumulative", 920, 60],
  ["interrupt-budget", 67584, 800000],
  ["semi-space-growth-factor", 2, 1],
];

let isTuned = false;

function set(tuned) {
  const settings = flags.map(([name, usual, ours]) => `--${name}=${tuned ? ours : usual}`);
  require("node:v8").setFlagsFromString(settings.join(" "));
  isTuned = tuned;
}

function tune() {
  if (process.versions.v8.startsWith("11.3.")) set(true);
}

/** V8 refuses compiled code that was made under other flags, be it ours or Node's own. */
function withUsualFlags(work) {
  if (!isTuned) return work();
  set(false);
  try {
    return work();
  } finally {
    set(true);
  }
}

module.exports = { tune, withUsualFlags };
