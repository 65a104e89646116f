import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { race, run, scratchFolder, wad } from "./measure.ts";
import { linux } from "./peer.ts";
import { check, cost, heading, row } from "./table.ts";

/** Installs a product that holds p2 into a new folder, with a profile, as the director does. */
export async function applying(): Promise<void> {
  heading("Installing a product", ["Bundles", "p2's director", "wad apply", "Times faster"]);
  const sample = join(scratchFolder(), "sample");
  await run(resolve("bench/peers/sample-product"), ["--with-p2", sample]);
  const [repository, product] = [join(sample, "repo"), "sample.product/1.0.0"];
  const folders = ["", ""];
  const fresh = (at: number): string => {
    folders[at] = join(scratchFolder(), "app");
    return folders[at];
  };
  const [theirs, ours] = await race(5, [
    () =>
      run(resolve("bench/peers/p2-director"), [
        ...["-repository", pathToFileURL(repository).href, "-destination", fresh(0), "-installIU", product],
        ...["-profile", "Sample", "-roaming", "-p2.os", "linux", "-p2.ws", "gtk", "-p2.arch", "x86_64"],
        ...["-profileProperties", "org.eclipse.update.install.features=true"],
      ]),
    () => wad(["apply", "--repo", repository, "--into", fresh(1), ...linux, "--install", product, "--json"]),
  ]);
  const [expected, actual] = folders.map((folder) =>
    readFileSync(join(folder, "configuration/org.eclipse.equinox.simpleconfigurator/bundles.info"), "utf8")
      .match(/^[^#,\n]+,[^,]+/gm)
      ?.sort(),
  );
  check(expected !== undefined && expected.join() === actual?.join(), "which bundles are installed");
  row([expected?.length ?? 0, cost(theirs), cost(ours), (theirs.ms / ours.ms).toFixed(1)]);
}
