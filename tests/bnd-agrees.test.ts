// Debian's bundles, as JARs and as the index that the real bnd writes of them.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { createPlatform, unitLabel } from "@wadkit/metadata";
import { loadRepositories } from "@wadkit/metadata/node";
import { createPlanner } from "@wadkit/solver";
import { beforeAll, describe, expect, it } from "vitest";
import { debianBundles, lacksBnd, lacksPeers } from "../testing/outside.ts";
import { peer } from "../testing/peer.ts";
import { scratchFolder } from "../testing/scratch.ts";

const platform = createPlatform({ os: "linux", arch: "x86_64" });

async function verdictsFrom(location: string): Promise<Record<string, string>> {
  const { units } = await loadRepositories([location]);
  const planner = createPlanner({ units, platform });
  const verdicts: Record<string, string> = {};
  for (const label of units.map(unitLabel))
    verdicts[label] = (await planner.plan({ install: [label], java: 11 })).status;
  return verdicts;
}

describe.skipIf(lacksPeers() || lacksBnd())("the verdicts from bnd's index", { tags: ["sweep"] }, () => {
  const folder = scratchFolder();
  const [jars, index] = [join(folder, "plugins"), join(folder, "index.xml")];
  let ours: Record<string, string>;
  beforeAll(async () => {
    cpSync(debianBundles, jars, { recursive: true, dereference: true });
    expect(await peer("bnd-index", ["--out", index, jars])).toMatchObject([{ status: "ok" }]);
    ours = await verdictsFrom(index);
  });

  it("are those from the JARs", async () => {
    expect(Object.keys(ours).length).toBeGreaterThan(160);
    expect(new Set(Object.values(ours))).toEqual(new Set(["ok", "unsatisfiable"]));
    expect(ours).toEqual(await verdictsFrom(jars));
  });

  it("are those of bnd's resolver", async () => {
    const labels = Object.keys(ours);
    const options = ["--index", index, "--framework", "org.eclipse.osgi", "--ee", "JavaSE-11", "--each"];
    const answers = await peer("bnd-resolve", [...options, ...labels.flatMap((each) => ["--install", each])]);
    expect(ours).toEqual(Object.fromEntries(labels.map((label, i) => [label, answers[i].status])));
  });
});
