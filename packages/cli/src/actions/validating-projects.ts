import { type Unit, WadkitError, type Warning } from "@wadkit/metadata";
import { withoutCredentials } from "@wadkit/metadata/internal";
import { loadProduct, loadRepositories } from "@wadkit/metadata/node";
import {
  type Release,
  type SearchOptions,
  targetUnits,
  type Validation,
  type ValidationInput,
  validate,
  validateAgainst,
  validateProduct,
  validateTarget,
} from "@wadkit/solver";
import { loading } from "../inputs/load.ts";
import { loadOptionsOf } from "../inputs/load-options.ts";
import { loadTargetFile, type TargetInputs, unitsOfTarget } from "../inputs/targets.ts";
import type { SourceOptions } from "../options/source-options.ts";

interface Options extends SourceOptions, TargetInputs {
  readonly withRepo?: readonly string[];
  readonly installed?: string;
  readonly against?: readonly string[];
  readonly target?: string;
  readonly product?: string;
}

/** `wad validate` with `--against`, `--target` or `--product`. It adds the warnings of what it loads. */
export async function validateProject(
  options: Options,
  input: ValidationInput,
  search: SearchOptions,
  warnings: Warning[],
): Promise<Validation> {
  if (options.against) return validateAgainst(input, await loadReleases(options, warnings), search);
  const { target: targetFile, product: productFile } = options;
  const product =
    productFile === undefined ? undefined : await loadProduct(productFile, loadOptionsOf(options));
  const target =
    targetFile === undefined
      ? undefined
      : await loading({ ...options, repo: [targetFile] }, (fetching) =>
          loadTargetFile(targetFile, options, fetching),
        );
  const hasOthers = options.repo || options.withRepo || options.installed !== undefined;
  if (product && !target && !hasOthers)
    throw new WadkitError(
      "usage",
      "say what the product is built from, with --target, --repo or --with-repo",
    );
  if (!product && !options.repo && hasOthers)
    throw new WadkitError(
      "usage",
      "a target is judged by its own locations: --with-repo and --installed need --repo or --product",
    );

  const { platforms, host, properties, java, known, failOn } = input;
  const settings = { platforms, host, properties, java, known, failOn, ...search };
  const ofTarget = target && (await validateTarget(target, settings));
  const ownFindings = ofTarget ? [...ofTarget.findings, ...ofTarget.accepted] : [];
  const isFinding = ({ code, location }: Warning): boolean =>
    ownFindings.some((each) => each.subject === code && each.location === location);
  warnings.push(...(target?.warnings ?? []).filter((warning) => !isFinding(warning)));
  if (ofTarget && !product && !options.repo) return ofTarget;

  let supplied: readonly Unit[] = [];
  try {
    if (target) supplied = (await targetUnits(target, settings)).units;
  } catch (error) {
    if (!ofTarget || !(error instanceof WadkitError) || error.code !== "unresolved") throw error;
    const hint = `The ${product ? "product" : "repository"} was not judged, since the target does not resolve.`;
    return { ...ofTarget, status: "failed", hint };
  }
  const dependencies = [...(input.dependencies ?? []), ...supplied];
  if (!product) {
    const findings = [...(input.findings ?? []), ...ownFindings];
    return validate({ ...input, dependencies, findings, java: java ?? target?.definition.java }, search);
  }
  const units = [...input.units, ...dependencies, ...(input.installed?.units ?? [])];
  return validateProduct(product, units, { ...settings, target, findings: ownFindings });
}

function loadReleases(options: Options, warnings: Warning[]): Promise<Release[]> {
  const locations = [...new Set(options.against)];
  return loading({ ...options, repo: locations }, async (fetching) => {
    const releases: Release[] = [];
    for (const location of locations) {
      const loaded = await loadRepositories([location], {
        ...fetching,
        unitsOfTarget: (url, more) => unitsOfTarget(url, options, more, true),
      });
      warnings.push(...loaded.warnings);
      releases.push({ name: withoutCredentials(location), units: loaded.units });
    }
    return releases;
  });
}
