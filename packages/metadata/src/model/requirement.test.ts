import { describe, expect, it } from "vitest";
import { parseFilter } from "./filter.ts";
import { parseRange } from "./range.ts";
import { type Capability, createRequirement, meets, namespaces, type Requirement } from "./requirement.ts";
import { parseVersion } from "./version.ts";

const exported: Capability = {
  namespace: namespaces.package,
  name: "p",
  version: parseVersion("1.5"),
  attributes: { vendor: "acme" },
};
const importing = (fields: Partial<Requirement>): Requirement =>
  createRequirement({ namespace: namespaces.package, ...fields });

describe("meets", () => {
  it("asks for the namespace, the name and the range", () => {
    const requirements = [
      { name: "p" },
      { name: "q" },
      { name: "p", namespace: "x" },
      { name: "p", range: parseRange("2") },
    ];
    expect(requirements.map((fields) => meets(exported, importing(fields)))).toEqual([
      true,
      false,
      false,
      false,
    ]);
  });

  it("lets a filter test the name, the version and the attributes", () => {
    expect(
      meets(exported, importing({ match: parseFilter("(&(java.package=p)(version>=1.4)(vendor=acme))") })),
    ).toBe(true);
    expect(meets(exported, importing({ match: parseFilter("(vendor=other)") }))).toBe(false);
  });

  it("hides a capability from those who do not test its mandatory attributes", () => {
    const guarded = { ...exported, mandatory: ["vendor"] };
    expect(meets(guarded, importing({ name: "p" }))).toBe(false);
    expect(meets(guarded, importing({ name: "p", match: parseFilter("(vendor=acme)") }))).toBe(true);
  });
});
