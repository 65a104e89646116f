import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createRequirement, createUnit, parseRange, parseVersion, writeCwad } from "@wadkit/metadata";
import { zipSync } from "fflate";
import { scratchFolder, wad } from "./measure.ts";
import { check, cost, heading, row } from "./table.ts";

/** A nightly site: many builds of a host and its fragment, and of two singletons of which one needs the other. */
export async function builds(): Promise<void> {
  heading("Growth: many builds of two units", [
    "Builds",
    "Publishing a host and its fragment",
    "Validating those",
    "Validating two singletons",
  ]);
  for (const count of [250, 1000, 4000]) {
    const site = hostsAndFragments(count);
    const published = await wad(["publish", site, "--json"]);
    const validated = [
      await wad(["validate", "--repo", site, "--json"]),
      await wad(["validate", "--repo", singletons(count), "--json"]),
    ];
    check(JSON.parse(published.stdout).units.length === 2 * count, "the number of units published");
    check(
      validated.every(({ stdout }) => JSON.parse(stdout).platforms[0].uninstallable.length === 0),
      "every build can be installed",
    );
    row([count, cost(published), ...validated.map(cost)]);
  }
}

function hostsAndFragments(count: number): string {
  const folder = scratchFolder();
  const headers = {
    host: "",
    "host.gtk": 'Fragment-Host: host;bundle-version="[1,2)"\nEclipse-PlatformFilter: (osgi.os=linux)\n',
  };
  for (let build = 0; build < count; build++) {
    for (const [id, more] of Object.entries(headers)) {
      const manifest = `Bundle-ManifestVersion: 2\nBundle-SymbolicName: ${id};singleton:=true\nBundle-Version: 1.0.${build}\n${more}`;
      writeFileSync(
        join(folder, `${id}_1.0.${build}.jar`),
        zipSync({ "META-INF/MANIFEST.MF": Buffer.from(manifest) }),
      );
    }
  }
  return folder;
}

function singletons(count: number): string {
  const folder = scratchFolder();
  const units = Array.from({ length: count }, (_, build) => parseVersion(`1.0.${build}`)).flatMap(
    (version) => [
      createUnit({ id: "lib", version }),
      createUnit({
        id: "app",
        version,
        requires: [createRequirement({ name: "lib", range: parseRange(`[${version.text},2)`) })],
      }),
    ],
  );
  writeFileSync(join(folder, "UPDATE.XML"), writeCwad({ id: "urn:wadkit:bench", title: "Nightly", units }));
  return folder;
}
