import { describe, expect, it } from "vitest";
import { createRequirement } from "../../model/requirement.ts";
import { createUnit } from "../../model/unit.ts";
import { parseVersion } from "../../model/version.ts";
import { startLevels } from "./start-levels.ts";

const unit = (id, actions, fields) =>
  createUnit({
    id,
    version: parseVersion("1"),
    details: { instructions: [{ phase: "configure", actions }] },
    ...fields,
  });
const bundle = (id, actions = "") => unit(id, actions, { artifacts: [{ kind: "bundle", unpack: false }] });
const anyBundle = { namespace: "org.eclipse.equinox.p2.eclipse.type", name: "bundle" };
const named = (name) => ({ namespace: "osgi.bundle", name });
const configuring = (id, level, ...conditions) =>
  unit(id, `setStartLevel(startLevel:${level})`, {
    requires: conditions.map((condition) => createRequirement({ ...condition, role: "configures" })),
  });
const levelsOf = (...units) =>
  startLevels({ units }).levels.map(({ level, started }) => `${level}${started ? " started" : ""}`);

describe("start levels", () => {
  const own = bundle("a", "setStartLevel(startLevel:3);markStarted(started: TRUE)");
  const usual = configuring("usual", 5, anyBundle);

  it("are 4 and not started by default, but for the configurator's", () => {
    expect(levelsOf(bundle("a"), bundle("org.eclipse.equinox.simpleconfigurator"))).toEqual([
      "4",
      "1 started",
    ]);
  });

  it("come from a bundle's own instructions before the default configuration unit", () => {
    expect(levelsOf(own, bundle("b"), usual)).toEqual(["3 started", "5"]);
  });

  it("come from a specific configuration unit before both", () => {
    expect(levelsOf(own, bundle("b"), usual, configuring("for.a", 2, anyBundle, named("a")))).toEqual([
      "2 started",
      "5",
    ]);
  });

  it("ignore a configuration unit with a host requirement that is not met", () => {
    expect(levelsOf(bundle("a"), configuring("odd", 2, named("a"), named("b")))).toEqual(["4"]);
  });

  it("break a tie by id, in any order, and warn", () => {
    const units = [bundle("a"), configuring("y", 3, named("a")), configuring("x", 2, named("a"))];
    for (const order of [units, units.toReversed()]) {
      expect(startLevels({ units: order })).toEqual({
        levels: [{ unit: "a/1.0.0", level: 2, started: false }],
        warnings: [
          {
            code: "configuration-tie",
            message: "x/1.0.0 and y/1.0.0 tie as the configuration of a/1.0.0; x/1.0.0 is used",
          },
        ],
      });
    }
  });

  it("warn of a level that is none", () => {
    const { warnings } = startLevels({ units: [bundle("a", "setStartLevel(startLevel:high)")] });
    expect(warnings[0].message).toBe('a/1.0.0 cannot be applied: "high" is not a start level');
  });
});
