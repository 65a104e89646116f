import { join } from "node:path";
import { loadRepositories } from "@wadkit/metadata/node";
import { createPlanner } from "@wadkit/solver";
import { featuresOf, platform } from "./agreement.ts";
import { timed } from "./measure.ts";
import { corpus } from "./peer.ts";
import { check, cost, heading, row } from "./table.ts";

/** A user ticks one feature after another, in a planner that has seen each of them before and in one that has not. */
export async function typing(): Promise<void> {
  heading("Planning again, once loaded", [
    "Release",
    "Plans",
    "Pass",
    "Median",
    "One in a hundred",
    "Slowest",
  ]);
  for (const release of ["4.40", "2018-12"]) {
    const { units } = await loadRepositories([join(corpus, "p2", release)]);
    const planner = createPlanner({ units, platform });
    const features = featuresOf(units);
    const answers = new Map<string, string>();
    for (const pass of ["First", "Later"]) {
      const times: number[] = [];
      // So that one in a hundred means something for a small release too.
      for (let i = 0; i < (pass === "First" ? features.length : Math.max(features.length, 500)); i++) {
        const feature = features[i % features.length];
        const { ms, result } = await timed(1, () => planner.plan({ install: [feature] }));
        check(
          (answers.get(feature) ?? result.units.join()) === result.units.join(),
          `${feature}, planned again`,
        );
        answers.set(feature, result.units.join());
        times.push(ms);
      }
      times.sort((a, b) => a - b);
      const at = (share: number): string => cost({ ms: times[Math.ceil(share * times.length) - 1] });
      row([release, times.length, pass, at(0.5), at(0.99), at(1)]);
    }
  }
}
