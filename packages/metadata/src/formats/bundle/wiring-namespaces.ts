// Require-Capability and Provide-Capability can speak of packages and bundles too, by the framework's own
// names for those namespaces.

import { type Filter, joinFilters, mapTests } from "../../model/filter.ts";
import { namespaces, type Requirement } from "../../model/requirement.ts";
import { bundleAttribute, bundleName } from "./identity.ts";

/** By the framework's name for a namespace: ours, and the attribute that holds the version there. */
export const wiringNamespaces: ReadonlyMap<string, { readonly namespace: string; readonly version: string }> =
  new Map([
    ["osgi.wiring.package", { namespace: namespaces.package, version: "version" }],
    ["osgi.wiring.bundle", { namespace: namespaces.bundle, version: "bundle-version" }],
    ["osgi.wiring.host", { namespace: namespaces.bundle, version: "bundle-version" }],
  ]);

/** What a requirement in any of the framework's namespaces speaks of. */
export function frameworkTarget(
  written: string,
  filter: Filter | undefined,
): Pick<Requirement, "namespace" | "name" | "match"> {
  const wiring = wiringNamespaces.get(written);
  if (!wiring || !filter)
    return { namespace: wiring?.namespace ?? written, ...(filter && { match: filter }) };
  const { namespace, version } = wiring;
  const renamed = mapTests(filter, (test) => {
    const key =
      test.key === written ? namespace : test.key === version ? "version" : bundleAttribute(test.key);
    return test.op === "=" && key === namespaces.bundle
      ? { ...test, key, value: bundleName(test.value) }
      : { ...test, key };
  });
  const tests = renamed.op === "&" ? renamed.operands : [renamed];
  const named = tests.find((test) => test.op === "=" && test.key === namespace);
  const match = joinFilters(
    "&",
    tests.filter((test) => test !== named),
  );
  return { namespace, ...(named?.op === "=" && { name: named.value }), ...(match && { match }) };
}
