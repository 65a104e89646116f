// Random families of real JARs, planned by us and booted in real Equinox.

import { basename, join } from "node:path";
import { unitLabel, unitMeets } from "@wadkit/metadata";
import { hostPlatform, loadRepositories } from "@wadkit/metadata/node";
import { createPlanner } from "@wadkit/solver";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { writeBundle } from "../testing/bundle-jar.ts";
import { boot, configurator, copyDebian, framework } from "../testing/equinox.ts";
import { bundlesInfo, configIni } from "../testing/folder-state.ts";
import { runs } from "../testing/fuzz.ts";
import { lacksPeers } from "../testing/outside.ts";
import { scratchFolder, writeFiles } from "../testing/scratch.ts";

// In headers, # stands for a prefix that keeps each copy of a family apart within one framework.
const version = fc.constantFrom("[1,2)", "[2,3)", "[1,2)", "[2,3)", "[1,3)");
const needs = (name, bundle) =>
  fc.tuple(fc.nat(5), version).map(([way, range]) =>
    way < 4
      ? { "Import-Package": `#${name};version="${range}"` }
      : {
          "Require-Bundle": `#${bundle};bundle-version="${range}"${way === 5 ? ";visibility:=reexport" : ""}`,
        },
  );
const exports = (name, at, uses) => ({
  "Export-Package": `#${name};version=${at}${uses ? `;uses:="#${uses}"` : ""}`,
});
const sometimes = (arbitrary) => fc.oneof(arbitrary, fc.constant({}));
const bundle = (label, ...parts) =>
  fc
    .tuple(...parts.map((part) => (part instanceof fc.Arbitrary ? part : fc.constant(part))))
    .map((all) => ({ label, parts: all }));

const family = fc.tuple(
  ...[1, 2].map((at) =>
    bundle(
      `lib/${at}.0.0`,
      exports("p", at),
      sometimes(
        fc
          .constantFrom("[1,3)", `[${at},${at + 1})`)
          .map((range) => ({ "Import-Package": `#p;version="${range}"` })),
      ),
    ),
  ),
  ...[1, 2].map((at) => bundle(`util/${at}.0.0`, exports("u", at, "p"), needs("p", "lib"))),
  bundle(
    "mid/1.0.0",
    fc.constantFrom("u", "u,#p").map((uses) => exports("m", 1, uses)),
    needs("u", "util"),
    sometimes(needs("p", "lib")),
  ),
  bundle(
    "app/1.0.0",
    fc.oneof(needs("u", "util"), fc.constantFrom({ "Import-Package": "#m" }, { "Require-Bundle": "#mid" })),
    fc.oneof(
      { weight: 3, arbitrary: needs("p", "lib") },
      fc.constant({}),
      fc.constant({ ...exports("p", "1.5"), "Import-Package": "#p" }),
    ),
  ),
  bundle(
    "part/1.0.0",
    { "Fragment-Host": "#app" },
    sometimes(fc.oneof(needs("p", "lib"), needs("u", "util"))),
  ),
);

function write(folder, prefix, bundles) {
  return bundles.map(({ label, parts }) => {
    const headers = { "Bundle-ManifestVersion": "2" };
    for (const [name, value] of parts.flatMap(Object.entries)) {
      headers[name] = [headers[name], value.replaceAll("#", prefix)].filter(Boolean).join(",");
    }
    return { label: prefix + label, file: basename(writeBundle(folder, prefix + label, headers)) };
  });
}

/** Boots all the sets in one framework, and tells for each whether all of it resolved. */
async function bootEach(sets) {
  const folder = scratchFolder();
  const plugins = copyDebian(join(folder, "plugins"), [framework, configurator]);
  const written = sets.map((bundles, i) => write(plugins, `s${i}.`, bundles));
  const lines = written
    .flat()
    .map(({ label, file }) => `${label.replace("/", ",")},plugins/${file},4,false\n`);
  writeFiles(folder, {
    [configIni]: `osgi.framework=file\\:plugins/${framework}.jar\nosgi.bundles=reference\\:file\\:${configurator}.jar@1\\:start
${configurator}.configUrl=file\\:${configurator}/bundles.info\n`,
    [bundlesInfo]: lines.join(""),
  });
  const { bundles } = await boot(folder);
  const states = new Map(bundles.map(({ id, version, state }) => [`${id}/${version}`, state]));
  expect(written.flat().filter(({ label }) => !states.has(label))).toEqual([]);
  return written.map((set) => set.every(({ label }) => states.get(label) === "RESOLVED"));
}

/** The subsets with the requested bundles in which every requirement has a provider: what p2 would accept. */
function plausibleSubsets(units, request) {
  const isMet = (set) =>
    set.every(({ requires }) =>
      requires.every((each) => each.necessity !== "mandatory" || set.some((unit) => unitMeets(unit, each))),
    );
  return Array.from({ length: 2 ** units.length }, (_, bits) => units.filter((_, i) => bits & (1 << i)))
    .filter((set) => request.every((id) => set.some((unit) => unit.id === id)) && isMet(set))
    .map((set) => set.map(unitLabel));
}

/** Equinox tries the choices of all unresolved bundles in combination, so many at once never finish. */
const together = 4;

describe.skipIf(lacksPeers())("in real Equinox", () => {
  it("our plans boot, and where we find none, no subset does", async () => {
    const sample = runs(40, 4);
    const [plans, refused] = [[], []];
    for (const bundles of fc.sample(fc.noBias(family), sample)) {
      const folder = scratchFolder();
      write(folder, "", bundles);
      const { units } = await loadRepositories([folder]);
      const install = ["app", "part"];
      const plan = await createPlanner({ units, platform: hostPlatform() }).plan({ install });
      const of = (labels) => bundles.filter(({ label }) => labels.includes(label));
      if (plan.status === "ok") plans.push(of(plan.units));
      else refused.push(...plausibleSubsets(units, install).map(of));
    }
    expect(Math.min(plans.length, refused.length)).toBeGreaterThan(10);
    const text = (set) => set.map(({ label, parts }) => `${label} ${JSON.stringify(parts)}`);
    for (const [sets, shouldBoot] of [
      [plans, true],
      [refused, false],
    ]) {
      for (let start = 0; start < sets.length; start += together) {
        const batch = sets.slice(start, start + together);
        const booted = await bootEach(batch);
        // A set that fails beside others must be tried alone, since Equinox gives up on all of them at once.
        for (const set of batch.filter((_, i) => booted[i] !== shouldBoot)) {
          expect(await bootEach([set]), text(set).join("\n")).toEqual([shouldBoot]);
        }
      }
    }
  });
});
