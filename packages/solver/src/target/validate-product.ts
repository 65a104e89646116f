import {
  exactly,
  type Finding,
  formatPlatform,
  type LoadedTarget,
  type ProductDefinition,
  type Unit,
  unitLabel,
} from "@wadkit/metadata";
import { checkFields, checkValue, kinds, modelKinds, suggest } from "@wadkit/metadata/internal";
import { Catalog } from "../catalog/catalog.ts";
import { namesPlatform } from "../catalog/unit-filters.ts";
import type { Problem } from "../types/problem.ts";
import type { FileValidationOptions } from "../types/target.ts";
import type { Validation } from "../types/validation.ts";
import { doubtedAbsence } from "./doubt.ts";
import { reachedFrom, stopsFor } from "./platforms.ts";
import { planned } from "./resolution.ts";
import { type FixedRoot, fixRoot, idOf, missingRoot, type Shelf, shelfOf } from "./roots.ts";
import { scopeOf } from "./scope.ts";
import { fitting } from "./solve.ts";
import { findingAt, type Trial, validationOf, warningFinding } from "./verdicts.ts";

/** Its contents and its root features are installed together, on each platform those whose filters hold. */
export async function judgeProduct(
  product: ProductDefinition,
  supplied: readonly Unit[],
  options: FileValidationOptions & { readonly target?: LoadedTarget },
): Promise<Validation> {
  checkFields("product", product, { contents: kinds.list }, ["contents"]);
  checkValue("units", supplied, modelKinds.units);
  const { target } = options;
  const gaps = target ? scopeOf(target).gaps : [];
  const { advice = [] } = product;
  // The repositories may hold an earlier build of the product, which is not what is judged.
  const catalog = new Catalog([...advice, ...supplied.filter(({ id }) => id !== advice[0]?.id)]);
  const shelf = shelfOf(catalog.units);
  const roots: FixedRoot[] = [];
  const absent: Problem[] = [];
  for (const listed of product.contents) {
    const fixed = fixRoot(listed, shelf);
    if (fixed) roots.push(...fixed.map((root) => ({ ...root, whereItFits: true })));
    else
      absent.push(doubtedAbsence(missingRoot(listed, shelf, "what the product is built from").problem, gaps));
  }

  for (const unit of advice.slice(0, 1)) {
    const location = unit.origin ?? { url: product.url };
    roots.push({ unit, listed: { id: unit.id, range: exactly(unit.version), location, ordinal: 0 } });
  }

  const file = { platform: {}, java: target?.definition.java };
  const reached = (): Unit[] =>
    reachedFrom(
      catalog,
      roots.map(({ unit }) => unit),
    );
  const trials: Trial[] = [];
  for (const stop of stopsFor(options, file, reached, catalog.units)) {
    const here = fitting(roots, stop.run.platform);
    const { members, problems } = await planned(catalog, here, gaps, stop.run);
    trials.push({ ...stop, roots: here, problems, units: members.map(({ unit }) => unitLabel(unit)) });
  }
  const remarks = product.warnings.map((warning) => warningFinding("doubtful-file", warning.code, warning));
  const isWhole =
    absent.length === 0 && trials.every(({ problems, minor }) => minor || problems.length === 0);
  const validation = validationOf(
    trials,
    absent,
    [...idleStartLevels(product, trials, shelf, isWhole), ...olderJava(product, trials), ...remarks],
    options,
  );
  const hint =
    "Name the project's own features and plug-ins with --repo, and the rest with --target or --with-repo.";
  return validation.findings.some(({ rule }) => rule === "missing-unit")
    ? { ...validation, hint }
    : validation;
}

/** p2 drops such a line without a word. Unless the product `isWhole`, only a bundle that is nowhere counts. */
function idleStartLevels(
  { startLevels }: ProductDefinition,
  trials: readonly Trial[],
  shelf: Shelf,
  isWhole: boolean,
): Finding[] {
  const present = new Set(trials.flatMap(({ units }) => units.map(idOf)));
  const mayFitElsewhere = (id: string): boolean =>
    shelf.get(id)?.some(({ filter }) => namesPlatform(filter)) ?? false;
  return startLevels
    .filter(({ id }) => !present.has(id) && (!shelf.has(id) || (isWhole && !mayFitElsewhere(id))))
    .map(({ id, location }) => {
      const meant = shelf.has(id) ? undefined : suggest(id, [...present]);
      const message = `${id} has a start level, but is not in the product.${meant ? ` Did you mean ${meant}?` : ""}`;
      return findingAt(location, { rule: "absent-start-level", severity: "warning", subject: id, message });
    });
}

function olderJava({ java }: ProductDefinition, trials: readonly Trial[]): Finding[] {
  return java.flatMap(({ os, release, location }) => {
    const runs = trials
      .map(({ run }) => run)
      .filter((run) => run.platform["osgi.os"] === os && typeof run.java === "number" && run.java < release);
    if (runs.length === 0) return [];
    const message = `The product asks for Java ${release} on ${os}, but is built for Java ${runs[0].java}.`;
    const finding = findingAt(location, {
      rule: "uninstallable",
      severity: "error",
      subject: `Java on ${os}`,
      message,
    });
    return [{ ...finding, platforms: runs.map(({ platform }) => formatPlatform(platform)) }];
  });
}
