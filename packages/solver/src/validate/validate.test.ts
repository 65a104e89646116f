import { createPlatform, formatPlatform, parseFilter, unitLabel } from "@wadkit/metadata";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { createPlanner } from "../planner.ts";
import { createOracle } from "../testing/oracle.ts";
import { randomWorld, runs } from "../testing/random-world.ts";
import { brief, linux, world } from "../testing/scenario.ts";
import { canHold } from "./can-hold.ts";
import { namedPlatforms } from "./platforms.ts";
import { validate } from "./validate.ts";

const check = (text, more) => validate({ units: world(text).units, host: linux, ...more });
const found = async (text, more) =>
  (await check(text, more)).findings.map(
    ({ rule, subject, units }) => `${rule} ${subject}: ${brief(units).join(", ")}`,
  );

it("agrees with brute force on every unit, and gives each failure a finding", () =>
  fc.assert(
    fc.asyncProperty(randomWorld({ packages: true, multi: true }), async ({ text }) => {
      const input = world(text);
      const { valid } = createOracle(input, { install: [] }, { founded: false });
      const failing = input.units
        .filter((unit) => !unit.filter && !valid.some((state) => state.includes(unit)))
        .map(unitLabel)
        .sort();
      const { platforms, findings } = await check(text, { platforms: [linux] });
      expect(platforms[0].uninstallable.toSorted()).toEqual(failing);
      expect([...new Set(findings.flatMap(({ units }) => units))].sort()).toEqual(failing);
    }),
    runs(300),
  ));

it("finds the same causes in units that are only depended on", () =>
  fc.assert(
    fc.asyncProperty(randomWorld({ packages: true, multi: true }), async ({ text }) => {
      const { units } = world(text);
      const isOurs = (label) => label.startsWith("a/");
      const ours = units.filter((unit) => isOurs(unitLabel(unit)));
      const causes = ({ findings }) =>
        findings
          .filter(({ rule }) => rule === "uninstallable")
          .flatMap(({ subject, units }) => units.filter(isOurs).map((unit) => `${unit} ${subject}`))
          .sort();
      const whole = await validate({ units, platforms: [linux] });
      const part = await validate({ units: ours, dependencies: units, platforms: [linux] });
      expect(part.platforms[0].uninstallable).toEqual(whole.platforms[0].uninstallable.filter(isOurs));
      expect(causes(part)).toEqual(causes(whole));
    }),
    runs(300),
  ));

it("judges each of several platforms as it would that one alone", () => {
  const platforms = ["linux", "win32", "macosx"].map((os) => createPlatform({ os, arch: "x86_64" }));
  const filters = fc.array(fc.constantFrom("", "", "", " (osgi.os=linux)", " (osgi.os=win32)"), {
    minLength: 9,
    maxLength: 9,
  });
  return fc.assert(
    fc.asyncProperty(randomWorld({ packages: true, multi: true }), filters, async ({ text }, some) => {
      let count = 0;
      const filtered = text.replace(
        /(?<=[:;] !?[a-e]) ([^;\n]*)/g,
        (_, range) => ` ${range || "0"}${some[count++ % 9]}`,
      );
      const alone = await Promise.all(platforms.map((each) => check(filtered, { platforms: [each] })));
      expect((await check(filtered, { platforms })).platforms).toEqual(
        alone.flatMap((each) => each.platforms),
      );
    }),
    runs(300),
  );
});

it.each(["", "bundle "])(
  "agrees with the planner on long runs of builds, asked for as '%slib'",
  async (how) => {
    const builds = Array.from({ length: 150 }, (_, i) => i + 1);
    const lines = builds.flatMap((build) => [
      `lib ${build}${build % 7 === 0 ? " (osgi.os=win32)" : ""}: ${build > 70 && build < 145 ? "gone" : ""}`,
      `app ${build}: ${how}lib [${Math.ceil(build / 2)},${build + 68}]; ${build % 3 === 0 ? "tool" : ""}`,
    ]);
    const text = `${lines.join("\n")} \n tool 1: ${how}lib [60,140]`;
    const planner = createPlanner(world(text));
    const failing = [];
    for (const build of builds)
      if ((await planner.plan({ install: [`app/${build}`] })).status !== "ok")
        failing.unshift(`app/${build}.0.0`);
    const [{ uninstallable }] = (await check(text, { platforms: [linux] })).platforms;
    expect(uninstallable.filter((label) => label.startsWith("app/"))).toEqual(failing);
    expect(failing.length).toBeGreaterThan(2);
    expect(failing.length).toBeLessThan(50);
  },
);

it("proves each of many builds of two singletons, and none that is beyond reach", async () => {
  const builds = Array.from({ length: 60 }, (_, i) => `app ${i + 1}: lib [${i + 2},100)\nlib ${i + 1}`);
  const { platforms } = await check(builds.join("\n"), { platforms: [linux] });
  expect(platforms[0].uninstallable).toEqual(["app/60.0.0"]);
});

describe("findings", () => {
  it("are one for each root cause, with all that it breaks", async () => {
    expect(await found("a 1: b \n b 1: gone \n c 1: gone; lost \n d 1: e \n e 1: lost \n e 2")).toEqual([
      "uninstallable gone: a 1, b 1, c 1",
      "uninstallable lost: c 1, e 1",
    ]);
  });

  it("fold the packages of one absent library", async () => {
    expect(
      await found(
        "a 1: org.x.io \n b 1: import org.x.io.files \n c 1: import org.y.db.one; import org.y.db.two",
      ),
    ).toEqual(["uninstallable org.x.io: a 1, b 1", "uninstallable package org.y.db.one: c 1"]);
  });

  it("trace a fault into units that are not judged, without blaming those", async () => {
    const dependencies = world("lib 1: gone \n broken 1: lost").units;
    expect(await found("app 1: lib", { dependencies })).toEqual(["uninstallable gone: app 1"]);
  });

  it("count a non-greedy requirement as met if something could meet it", async () => {
    expect(await found("app 1: ~lib \n lib 1")).toEqual([]);
  });

  it("are accepted only as far as they are known", async () => {
    const known = [{ rule: "uninstallable", subject: "gone", units: ["a/1.0.0"] }];
    expect(await check("a 2: gone", { known })).toMatchObject({
      status: "ok",
      findings: [],
      accepted: [{ subject: "gone" }],
    });
    expect((await check("a 2: gone \n b 1: gone", { known })).status).toBe("failed");
  });

  it("judge an installation as a whole", async () => {
    const { installed } = world("a 1 installed: !b \n b 1 installed");
    expect(await found("", { installed })).toEqual(["not-together a b: a 1, b 1"]);
  });
});

it("takes the platforms that filters name together, and completes the others from the host", () => {
  const filters = [
    "(&(osgi.os=win32)(osgi.ws=win32)(osgi.arch=x86))",
    "(&(osgi.os=macosx)(osgi.ws=cocoa)(|(osgi.arch=aarch64)(osgi.arch=x86_64)))",
    "(osgi.os=win32)",
    "(&(|(osgi.os=linux)(osgi.os=win32))(|(osgi.ws=gtk)(osgi.ws=win32)))",
    "(!(osgi.os=aix))",
  ];
  expect(
    namedPlatforms(new Set(filters.map((text) => parseFilter(text))), linux).map(formatPlatform),
  ).toEqual(["linux/gtk/x86_64", "macosx/cocoa/aarch64", "macosx/cocoa/x86_64", "win32/win32/x86"]);
});

it.each([
  ["(&(a=1)(a=2))", false],
  ["(&(a=1)(!(A=*)))", false],
  ["(&(a>=m)(a<=b))", false],
  ["(&(a=x*)(a=*y)(!(a=xy)))", true],
  ["(&(a>=b)(!(a=b))(!(c=1)))", true],
])("knows whether %s can hold", (text, holds) => {
  expect(canHold(parseFilter(text))).toBe(holds);
});
