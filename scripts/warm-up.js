// V8 compiles a function when it first runs. This runs the usual commands, and saves what was compiled.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { zipSync } from "fflate";
import { load, scripts } from "../packages/cli/bin/load.js";
import { sampleIndexes } from "./warm-up-sample.js";

const folder = mkdtempSync(join(tmpdir(), "wad-build-"));
const [site, cwads] = [join(folder, "site"), join(folder, "cwads")];
mkdirSync(site);
for (const [name, xml] of Object.entries(sampleIndexes))
  writeFileSync(join(site, `${name}.jar`), zipSync({ [`${name}.xml`]: Buffer.from(xml) }, { level: 0 }));
writeFileSync(join(site, "p2.index"), "version=1\nmetadata.repository.factory.order=content.xml,\\!\n");
process.env.WAD_CACHE = join(folder, "cache");
// In a process of its own, since what is saved is loaded by every run.
execFileSync(process.execPath, ["packages/cli/bin/wad.js", "convert", site, cwads], { stdio: "ignore" });
// The commands' warnings are of no interest.
process.stderr.write = () => true;
// The cache trusts what it knows of a file only once that file has been left alone for a while.
const { now } = Date;
Date.now = () => now() + 60_000;

const { main } = load("./wad.cjs");
async function run(args, exitCode) {
  await main(args);
  if (process.exitCode !== exitCode) throw new Error(`wad ${args.join(" ")} gave ${process.exitCode}`);
  process.exitCode = 0;
}

const plan = ["plan", "--os", "linux", "--property", "a=b", "--install", "suite", "--repo"];
for (const repository of [site, cwads])
  for (const more of [[], ["--json"]]) await run([...plan, repository, ...more], 0);
await run(["validate", "--repo", site, "--json"], 1);
for (const [path, script] of scripts) writeFileSync(path, script.createCachedData());
rmSync(folder, { recursive: true });
