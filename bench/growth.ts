import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadRepositories } from "@wadkit/metadata/node";
import { createPlanner, type Plan } from "@wadkit/solver";
import { unzipSync } from "fflate";
import { manyFeatures } from "./against-p2.ts";
import { platform } from "./agreement.ts";
import { race, scratchFolder, timed, wad } from "./measure.ts";
import { corpus, linux } from "./peer.ts";
import { check, cost, heading, row } from "./table.ts";

/** In each later build, one requirement on a bundle in so many is tied to an earlier build of it. */
const conflictEvery = 300;

export async function growth(): Promise<void> {
  heading("Growth: 300 roots on many builds of 2018-12", [
    "Builds",
    "Units",
    "Held back",
    "Solving",
    "Again",
    "Whole process, nothing cached",
  ]);
  const repository = join(corpus, "p2/2018-12");
  const xml = Buffer.from(unzipSync(readFileSync(join(repository, "content.jar")))["content.xml"]).toString();
  const features = await manyFeatures(repository);
  const install = Array.from(
    { length: 300 },
    (_, i) => features[Math.floor((i * features.length) / 300)].split("/")[0],
  );
  const builds = Array.from({ length: 10 }, (_, number) => writeBuild(xml, number));
  for (const count of [1, 2, 5, 10]) {
    const repositories = builds.slice(0, count);
    const [whole] = await race(1, [
      () => wad(["plan", ...linux, "--json", "--repo", ...repositories, "--install", ...install]),
    ]);
    const { units } = await loadRepositories(repositories);
    let planner = createPlanner({ units: [], platform });
    const first = await timed(1, () => {
      planner = createPlanner({ units, platform });
      return planner.plan({ install });
    });
    const again = await timed(3, () => planner.plan({ install }));
    const plan: Plan = JSON.parse(whole.stdout);
    check(plan.status === "ok" && plan.units.join() === again.result.units.join(), `${count} builds`);
    row([count, units.length, plan.held.length, cost(first), cost(again), cost(whole)]);
  }
}

/**
 * The release with a build number on every unit's version and every exact range. Features pin their own
 * build, so a singleton that is tied to an earlier one is a real conflict. Build 0 has none.
 */
function writeBuild(xml: string, build: number): string {
  const numbered = (version: string, number = build): string =>
    `${version}${version.split(".").length > 3 ? "_" : "."}b${number}`;
  const versions = new Map(
    [...xml.matchAll(/<unit id='([^']+)' version='([^']+)'/g)].map(([, id, version]) => [id, version]),
  );
  let seen = build * 37;
  const text = xml
    .replace(
      /(<(?:unit id|provided namespace='(?:org\.eclipse\.equinox\.p2\.iu|osgi\.bundle)' name)='[^']+' version=')([^']+)/g,
      (_, start, version) => start + numbered(version),
    )
    .replace(
      /(<required namespace='(?:org\.eclipse\.equinox\.p2\.iu|osgi\.bundle)' name='[^']+' range=')\[([^,']+),\2\]/g,
      (_, start, version) => `${start}[${numbered(version)},${numbered(version)}]`,
    )
    .replace(/(<required namespace='osgi\.bundle' name='([^']+)' range=')[^']+/g, (whole, start, id) => {
      const version = versions.get(id);
      if (build === 0 || version === undefined || ++seen % conflictEvery !== 0) return whole;
      return `${start}[0.0.0,${numbered(version, (seen / conflictEvery) % build)}]`;
    });
  const folder = join(scratchFolder(), `build-${build}`);
  mkdirSync(folder);
  writeFileSync(join(folder, "content.xml"), text);
  return folder;
}
