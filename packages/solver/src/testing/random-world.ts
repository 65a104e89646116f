// Random repositories and requests, small enough for brute force.

import fc from "fast-check";
import { runs as seededRuns } from "../../../../testing/fuzz.ts";

const ids = ["a", "b", "c", "d", "e"];
const ranges = ["", "", "2", "[1,2)", "[1,3)", "[2,2]", "3"];
const id = fc.constantFrom(...ids);

function unitLine(name, version, features) {
  const marks = [
    "",
    "",
    "",
    "!",
    ...(features.optional ? ["+", "+", "?"] : []),
    ...(features.lazy ? ["~"] : []),
  ];
  const byId = fc
    .tuple(fc.constantFrom(...marks), id, fc.constantFrom(...ranges))
    .map(([mark, other, range]) => `${mark}${other} ${range}`);
  const byPackage = fc.constantFrom("import p", "import q", "export p", "export q", "export p");
  return fc
    .record({
      items: fc.array(features.packages ? fc.oneof(byId, byId, byPackage) : byId, { maxLength: 3 }),
      multi: features.multi ? fc.boolean() : fc.constant(false),
      foreign: fc.nat(11).map((n) => n === 5),
      size: fc.integer({ min: 1, max: 9 }),
      state: features.installed
        ? fc.constantFrom("", "", "", "installed", "root", ...(features.patches ? ["dropin", "root"] : []))
        : fc.constant(""),
      // The last id is a patch, which stays only while something that it patches is there.
      patch:
        features.patches && name === "e"
          ? fc.tuple(
              fc.constantFrom("a", "a [1,1]", "b"),
              fc.constantFrom("b", "c", "d"),
              fc.constantFrom("[1,1]", "[2,2]", "2"),
              fc.boolean(),
            )
          : fc.constant(undefined),
    })
    .map((fields) => ({ name, version, ...fields }));
}

function render(units) {
  const installed = new Set();
  return units
    .map(({ name, version, items, multi, foreign, size, state, patch }) => {
      const [target, part, range, isBound] = patch ?? [];
      const patching = patch
        ? [`patches ${target}`, `swap ${part} ${range}`, ...(isBound ? [target] : [])]
        : [];
      const isInstalled = state !== "" && !foreign && !installed.has(name) && installed.add(name);
      const flags = [multi && "multi", foreign && "(osgi.os=win32)", `size=${size}`, isInstalled && state];
      return `${name} ${version} ${flags.filter(Boolean).join(" ")}: ${[...items, ...patching].join("; ")}`;
    })
    .join("\n");
}

/** `features` switches on `optional`, `lazy` (not greedy), `packages`, `multi`, `installed` and `patches` (with optional roots). */
export function randomWorld(features) {
  const family = (name, i) =>
    fc
      .integer({ min: 1, max: i < 2 ? 3 : 2 })
      .chain((count) =>
        fc.tuple(...[1, 2, 3].slice(0, count).map((version) => unitLine(name, version, features))),
      );
  const spec = fc.tuple(id, fc.constantFrom("", "", "", "/1", "/[1,3)")).map((parts) => parts.join(""));
  return fc
    .record({
      text: fc.tuple(...ids.map(family)).map((families) => render(families.flat())),
      install: fc.uniqueArray(spec, {
        minLength: features.installed ? 0 : 1,
        maxLength: 2,
        selector: (text) => text[0],
      }),
      changes: fc.uniqueArray(fc.tuple(id, fc.constantFrom("update", "update", "uninstall")), {
        maxLength: 2,
        selector: ([name]) => name,
      }),
      allowDowngrade: fc.nat(3).map((n) => n === 2),
    })
    .map(({ text, install, changes, allowDowngrade }) => {
      const isFree = (name) =>
        new RegExp(`^${name} .*(installed|root|dropin):`, "m").test(text) &&
        !install.some((each) => each[0] === name);
      const of = (verb) =>
        changes.filter(([name, each]) => each === verb && isFree(name)).map(([name]) => name);
      return { text, request: { install, update: of("update"), uninstall: of("uninstall"), allowDowngrade } };
    });
}

export const everything = { optional: true, lazy: true, packages: true, multi: true, installed: true };

export const runs = (count) => seededRuns(count, 20261220);
