import { join } from "node:path";
import { loadRepositories } from "@wadkit/metadata/node";
import { createPlanner } from "@wadkit/solver";
import { manyFeatures } from "./against-p2.ts";
import { platform } from "./agreement.ts";
import { timed } from "./measure.ts";
import { corpus } from "./peer.ts";
import { check, cost, heading, row } from "./table.ts";

export async function engines(): Promise<void> {
  heading("The two engines, once loaded", ["Release", "Request", "builtin", "logic-solver", "Times faster"]);
  for (const release of ["2018-12", "helios-milestones"]) {
    const repository = join(corpus, "p2", release);
    const planner = createPlanner({ units: (await loadRepositories([repository])).units, platform });
    const features = (await manyFeatures(repository)).map((label) => label.split("/")[0]);
    for (const install of [["org.eclipse.sdk.ide"], features]) {
      const builtin = await timed(3, () => planner.plan({ install }));
      const logic = await timed(3, () => planner.plan({ install }, { engine: "logic-solver" }));
      check(JSON.stringify(builtin.result) === JSON.stringify(logic.result), "the two engines");
      const request = install.length > 1 ? `${install.length} features` : `\`${install}\``;
      row([release, request, cost(builtin), cost(logic), (logic.ms / builtin.ms).toFixed(1)]);
    }
  }
}

export async function explaining(): Promise<void> {
  heading("No plan: explanation and remedies on 2018-12", ["Request", "First, with indexing", "Again"]);
  const repository = join(corpus, "p2/2018-12");
  const features = await manyFeatures(repository);
  for (const base of [["org.eclipse.sdk.ide"], features]) {
    const { units } = await loadRepositories([repository]);
    const planner = createPlanner({ units, platform });
    const request = { install: [...base, "org.eclipse.rap.feature.feature.group"] };
    const first = await timed(1, () => planner.plan(request));
    const again = await timed(3, () => planner.plan(request));
    check(
      first.result.problems.length > 0 && first.result.remedies.length > 0,
      "RAP should be refused, with a remedy",
    );
    row([`${base.length > 1 ? `${base.length} features` : "The SDK"} and RAP`, cost(first), cost(again)]);
  }
}
