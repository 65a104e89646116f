import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Validation } from "@wadkit/solver";
import { race, run, scratchFolder, wad } from "./measure.ts";
import { check, cost, heading, row } from "./table.ts";

/** Debian's packages as one cwad, beside libsolv on Debian's own index. */
export async function debian(): Promise<void> {
  if (!existsSync("/usr/bin/installcheck"))
    throw new Error("This needs Debian's libsolv-tools and python3-apt.");
  heading("Validating Debian", ["Packages", "Uninstallable", "Cache", "libsolv", "Wadkit", "Times faster"]);
  const [folder, cache] = [scratchFolder(), scratchFolder()];
  await run(resolve("bench/peers/debian-archive"), [folder]);
  const validate = ["validate", "--repo", folder, "--json"];
  const [theirs, ...ours] = await race(5, [
    () => run("installcheck", ["amd64", join(folder, "Packages")]),
    () => wad(validate),
    () => wad(validate, cache),
  ]);
  const named = [...theirs.stdout.matchAll(/^can't install (\S+):$/gm)].map(([, name]) =>
    name.replaceAll("+", "-plus"),
  );
  for (const [at, result] of ours.entries()) {
    const { unitCount, platforms }: Validation = JSON.parse(result.stdout);
    const ids = platforms[0].uninstallable.map((label) => label.split("/")[0]);
    check(
      ids.length === named.length && ids.every((id) => named.some((name) => name.startsWith(`${id}-`))),
      "Debian",
    );
    const ratio = (theirs.ms / result.ms).toFixed(2);
    row([unitCount, ids.length, at === 0 ? "Empty" : "Filled", cost(theirs), cost(result), ratio]);
  }
}
