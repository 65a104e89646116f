// V8 compiles a function when it first runs. This runs the usual commands, and saves what was compiled.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { zipSync } from "fflate";
import { load, scripts } from "../packages/cli/bin/load.js";

const unit = (i) => `<unit id='u${i}' version='1.0.0'>
  <properties><property name='org.eclipse.equinox.p2.name' value='%name'/><property name='df_LT.name' value='U'/></properties>
  <provides><provided namespace='java.package' name='p${i % 30}' version='1.${i}.0'/></provides>
  <requires>
    <required namespace='org.eclipse.equinox.p2.iu' name='u${(i + 1) % 20}' range='[1.0.0,2.0.0)'/>
    <required namespace='java.package' name='p${i % 25}' range='0.0.0' optional='true'><filter>(osgi.os=linux)</filter></required>
    <requiredProperties namespace='osgi.ee' match='(&amp;(osgi.ee=JavaSE)(version=1.8))'/>
  </requires>
  <artifacts><artifact classifier='osgi.bundle' id='u${i}' version='1.0.0'/></artifacts>
  <licenses><license>Free &amp; open</license></licenses>
</unit>`;

const folder = mkdtempSync(join(tmpdir(), "wad-build-"));
const xml = `<repository><units>${Array.from({ length: 40 }, (_, i) => unit(i)).join("")}</units></repository>`;
writeFileSync(join(folder, "content.jar"), zipSync({ "content.xml": Buffer.from(xml) }, { level: 0 }));
process.env.WAD_CACHE = join(folder, "cache");
// The commands' warnings are of no interest, and a failure shows in the exit code.
process.stderr.write = () => true;

const { main } = load("./wad.cjs");
const plan = ["plan", "--repo", folder, "--os", "linux", "--install", "u0"];
for (const args of [plan, [...plan, "--json"], ["validate", "--repo", folder]]) await main(args);
for (const [path, script] of scripts) writeFileSync(path, script.createCachedData());
rmSync(folder, { recursive: true });
