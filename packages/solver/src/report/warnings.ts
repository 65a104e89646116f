import { compareVersions, namespaces, type Warning } from "@wadkit/metadata";
import { groupBy } from "@wadkit/metadata/internal";
import type { Catalog, UnitId } from "../catalog/catalog.ts";
import { isJavaUnit } from "../catalog/java.ts";
import { listOf, nameOf } from "../explain/phrases.ts";
import { memoisedFor } from "../memoised.ts";
import type { Best } from "../search/find-best.ts";
import type { Task } from "../task/task.ts";

/** What the user should know about a plan that is valid all the same. */
export function warningsOf(task: Task, best: Best, added: readonly UnitId[]): Warning[] {
  const { catalog } = task.view;
  return [
    ...unknownChannel(task),
    ...assumedJava(task, best),
    ...notOffered(task, best),
    ...packagesTwice(catalog, best, added),
    ...added.flatMap((unit) => uncheckedDownload(catalog, unit)),
  ];
}

/** A misspelt channel would otherwise look like being up to date. */
function unknownChannel({ view: { catalog }, request: { channel } }: Task): Warning[] {
  const known = channel === undefined ? [] : [...new Set(catalog.channels.flat())].sort();
  if (known.length === 0 || known.some((each) => each === channel)) return [];
  return [
    {
      code: "unknown-channel",
      message: `no unit is marked with channel ${channel}, only with ${listOf(known)}`,
    },
  ];
}

function assumedJava({ view }: Task, { units }: Best): Warning[] {
  if (view.options.java !== undefined || !units.some((unit) => view.relyOnJava.has(unit))) return [];
  return [
    {
      code: "java-assumed",
      message: `Java ${view.java} is assumed, since nothing says which Java the platform has`,
    },
  ];
}

function notOffered({ offered }: Task, { picks }: Best): Warning[] {
  return [...picks.keys()]
    .map(({ reason }) => reason.goal)
    .filter(({ kind, text }) => kind === "install" && offered.has(text))
    .map(({ id }) => ({
      code: "not-offered",
      message: `nothing in the plan offers ${id}, so it is installed as a root`,
    }));
}

function uncheckedDownload(catalog: Catalog, unit: UnitId): Warning[] {
  const unchecked = catalog.units[unit].artifacts.some(
    ({ url, checksums }) => url?.startsWith("http:") && Object.keys(checksums ?? {}).length === 0,
  );
  if (!unchecked) return [];
  const message = `${nameOf(catalog, unit)} comes over plain HTTP with no checksum, so its download cannot be verified`;
  return [{ code: "unchecked-download", message }];
}

/** Another unit that exports a package of this one's at another version. */
interface Rival {
  readonly unit: UnitId;
  readonly packageName: string;
}

/** With no `uses` to check against, two versions of a package are a risk that only the user can judge. */
function packagesTwice(catalog: Catalog, { units, has }: Best, added: readonly UnitId[]): Warning[] {
  const withUses = units.filter((unit) => catalog.hasUses(unit));
  const used = new Set(
    withUses.flatMap((unit) => catalog.units[unit].provides).flatMap(({ uses = [] }) => uses),
  );
  const warnings: Warning[] = [];
  for (const unit of added) {
    const rivals = rivalsOf(catalog, unit).filter(
      (rival) => has[rival.unit] && (rival.unit > unit || catalog.isInstalled[rival.unit]),
    );
    if (rivals.length === 0 || catalog.hasUses(unit)) continue;
    const unchecked = rivals.filter((rival) => !catalog.hasUses(rival.unit) && !used.has(rival.packageName));
    for (const [other, shared] of groupBy(unchecked, (rival) => rival.unit)) {
      const packages = listOf([...new Set(shared.map(({ packageName }) => packageName))], "and", 2);
      const both = `${nameOf(catalog, unit)} and ${nameOf(catalog, other)}`;
      const message = `${both} export two versions of package ${packages}, and there is no "uses" to show that this is safe`;
      warnings.push({ code: "package-twice", message });
    }
  }
  return warnings;
}

const rivalsOf = memoisedFor((catalog: Catalog, unit: UnitId): Rival[] => {
  const rivals: Rival[] = [];
  for (const { namespace, name, version } of isJavaUnit(catalog.units[unit])
    ? []
    : catalog.units[unit].provides) {
    if (namespace !== namespaces.package) continue;
    for (const { unit: other, capability } of catalog.provided(namespace, name)) {
      if (other === unit || isJavaUnit(catalog.units[other])) continue;
      // Two versions of one bundle hold two versions of its packages, even if the exports do not say so.
      const differs =
        catalog.families[other] === catalog.families[unit] ||
        compareVersions(version, capability.version) !== 0;
      if (differs) rivals.push({ unit: other, packageName: name });
    }
  }
  return rivals;
});
