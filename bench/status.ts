import { appendFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Prediction } from "@wadkit/engine";
import { unzipSync } from "fflate";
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
    for (const [name, bytes] of Object.entries(unzipSync(readFileSync(within(debian))))) {
      if (name.endsWith("/") || name === "META-INF/MANIFEST.MF") continue;
      const path = join(within(join(folder, "plugins")), name);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, bytes);
    }
  }
  const java21 = 'osgi.ee;osgi.ee=JavaSE;version:List<Version>="21"';
  appendFileSync(
    join(folder, "configuration/config.ini"),
    `\norg.osgi.framework.system.capabilities.extra=${java21}\n`,
  );
  return folder;
}
