import { appendFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import type { Prediction } from "@wadkit/engine";
import { unzipSync, zipSync } from "fflate";
import { layOutPlatform } from "../testing/platform-manifests.ts";
import { race, run, scratchFolder, wad } from "./measure.ts";
import { corpus } from "./peer.ts";
import { check, cost, heading, row } from "./table.ts";

const debian = "/usr/lib/eclipse/plugins";

/** Predicts the launch of 4.40's platform, beside really launching it. */
export async function status(): Promise<void> {
  heading("Predicting a launch", ["Bundles", "Unresolved", "equinox-boot", "wad status", "Times faster"]);
  for (const without of [undefined, "org.eclipse.jface"]) {
    const folder = runnable(layOutPlatform(corpus, scratchFolder(), without));
    const [theirs, ours] = await race(5, [
      () => run(resolve("bench/peers/equinox-boot"), [folder]),
      () => wad(["status", "--into", folder, "--json"]),
    ]);
    const [real, predicted] = [theirs, ours].map(({ stdout }) => (JSON.parse(stdout) as Prediction).bundles);
    const unresolved = (bundles: Prediction["bundles"]): string[] =>
      bundles.flatMap(({ id, version, state }) => (state === "INSTALLED" ? `${id}/${version}` : [])).sort();
    check(real.length === predicted.length, "which bundles are installed");
    check(unresolved(real).join() === unresolved(predicted).join(), "which bundles resolve");
    row([real.length, unresolved(real).length, cost(theirs), cost(ours), (theirs.ms / ours.ms).toFixed(1)]);
  }
}

/** The corpus has no code, so Debian's framework and configurator run under its manifests, on any Java. */
function runnable(folder: string): string {
  for (const id of ["org.eclipse.osgi", "org.eclipse.equinox.simpleconfigurator"]) {
    const within = (parent: string): string =>
      join(parent, readdirSync(parent).find((name) => name.startsWith(`${id}_`)) ?? id);
    const unpacked = within(join(folder, "plugins"));
    const headers = readFileSync(join(unpacked, "META-INF/MANIFEST.MF"), "utf8");
    const manifest = { "META-INF/MANIFEST.MF": Buffer.from(`DynamicImport-Package: *\n${headers}`) };
    writeFileSync(`${unpacked}.jar`, zipSync({ ...unzipSync(readFileSync(within(debian))), ...manifest }));
    rmSync(unpacked, { recursive: true });
    for (const file of ["config.ini", "org.eclipse.equinox.simpleconfigurator/bundles.info"]) {
      const path = join(folder, "configuration", file);
      const name = basename(unpacked);
      writeFileSync(path, readFileSync(path, "utf8").replace(`${name}/`, name).replace(name, `${name}.jar`));
    }
  }
  const java21 = 'osgi.ee;osgi.ee=JavaSE;version:List<Version>="21"';
  appendFileSync(
    join(folder, "configuration/config.ini"),
    `\norg.osgi.framework.system.capabilities.extra=${java21}\n`,
  );
  return folder;
}
