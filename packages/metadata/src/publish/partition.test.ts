import { expect, it } from "vitest";
import { productProperty } from "../model/eclipse-names.ts";
import { createRequirement } from "../model/requirement.ts";
import { createUnit } from "../model/unit.ts";
import { parseVersion } from "../model/version.ts";
import { partition } from "./partition.ts";

const version = parseVersion("1");
const bundles = Array.from({ length: 2000 }, (_, i) => createUnit({ id: `b${1000 + i}`, version }));
const product = (id, members) =>
  createUnit({
    kind: "awad",
    id,
    version,
    requires: members.map(({ id: name }) => createRequirement({ name })),
    details: { properties: { [productProperty]: "true" } },
  });

it("keeps what a product leads to apart from the rest, and the smaller of two products apart from the larger", () => {
  const every = (step) => bundles.filter((_, i) => i % step === 0);
  const [small, large] = [product("small", every(40)), product("large", every(20))];
  const parts = partition([...bundles, large, small]);
  const fetchedFor = (units) => parts.filter((part) => part.some((unit) => units.includes(unit))).flat();
  expect(parts.flat()).toHaveLength(2002);
  expect(fetchedFor([small, ...every(40)])).toHaveLength(51);
  expect(fetchedFor([large, ...every(20)])).toHaveLength(102);
});
