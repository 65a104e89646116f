import type { Filter } from "./filter.ts";
import { type AttributeValue, matchesFilter } from "./filter-match.ts";
import { anyVersion, inRange, type VersionRange } from "./range.ts";
import type { Version } from "./version.ts";

/** The namespaces that planning gives a meaning. Any other text is a namespace too. */
export const namespaces = {
  /** Units by id. Every unit provides its own id and version here without saying so. */
  unit: "wad",
  /** OSGi bundles and fragments by symbolic name. Requiring one is Require-Bundle or Fragment-Host. */
  bundle: "osgi.bundle",
  package: "java.package",
  /** Execution environments, such as JavaSE 17, one capability for each version. */
  environment: "osgi.ee",
} as const;

/** Whether names in a namespace are, as a rule, the ids of units. */
export function isIdNamespace(namespace: string): boolean {
  return namespace === namespaces.unit || namespace === namespaces.bundle;
}

/** Something that a unit provides. */
export interface Capability {
  readonly namespace: string;
  readonly name: string;
  readonly version: Version;
  /** What a requirement's `match` can test, beside the name (keyed by the namespace) and `version`. */
  readonly attributes?: Readonly<Record<string, AttributeValue>>;
  /** Attributes that a requirement must test in order to match: OSGi's `mandatory:=`. */
  readonly mandatory?: readonly string[];
  /** Packages that a user of this capability must get from where its provider does: OSGi's `uses:=`. */
  readonly uses?: readonly string[];
}

/**
 * - `mandatory`: must be met.
 * - `wanted`: optional, and met by default, like p2's greedy optional requirements.
 * - `offered`: optional, and met on request, like those of UPDATE.XML.
 * - `forbidden`: no other unit that matches may be installed.
 */
export type Necessity = "mandatory" | "wanted" | "offered" | "forbidden";

/**
 * - `member`: a part of an awad.
 * - `host`: the bundle that this fragment attaches to.
 * - `configures`: one of the conditions on the unit that this configuration unit attaches to.
 * - `reexport`: a required bundle whose packages are passed on to those who require this one.
 * - `installer`: needed in order to install this unit, like p2's meta requirements.
 */
export type RequirementRole = "member" | "host" | "configures" | "reexport" | "installer";

/** What a unit needs, would like or forbids, as a test of capabilities. */
export interface Requirement {
  readonly namespace: string;
  /** Absent if `match` alone chooses within the namespace. */
  readonly name?: string;
  readonly range: VersionRange;
  /** A test of the capability's attributes. */
  readonly match?: Filter;
  /** A further test, of all that the providing unit provides. */
  readonly where?: UnitTest;
  /**
   * It comes from p2's metadata, which leaves out a manifest's attributes and `visibility:=reexport`.
   * It is taken to have whichever of those would help.
   */
  readonly partial?: boolean;
  /** The platforms where the requirement applies. */
  readonly filter?: Filter;
  readonly necessity: Necessity;
  /** If false, the requirement never pulls a unit in, though a mandatory one must still be met. */
  readonly greedy: boolean;
  /** It speaks of every unit that matches, not of one. */
  readonly multiple?: boolean;
  readonly role?: RequirementRole;
  /** The absolute URL of a document that lists what is required. */
  readonly href?: string;
}

/** The capabilities that a requirement speaks of. */
export type CapabilityTest = Pick<Requirement, "namespace" | "name" | "range" | "match">;

/** A condition on a unit: that it provides something, or a combination of such conditions. */
export type UnitTest =
  | ({ readonly op: "provides" } & CapabilityTest)
  | { readonly op: "&" | "|"; readonly operands: readonly UnitTest[] }
  | { readonly op: "!"; readonly operand: UnitTest };

/** A mandatory, greedy requirement on any version of a unit, except as `fields` say otherwise. */
export function createRequirement(fields: Partial<Requirement>): Requirement {
  return { namespace: namespaces.unit, range: anyVersion, necessity: "mandatory", greedy: true, ...fields };
}

/** Whether a capability is one that a requirement speaks of. */
export function meets(
  capability: Capability,
  requirement: CapabilityTest & Pick<Requirement, "partial">,
): boolean {
  const { namespace, name, range, match } = requirement;
  if (capability.namespace !== namespace || (name !== undefined && capability.name !== name)) return false;
  if (!inRange(capability.version, range)) return false;
  if (!match && !capability.mandatory) return true;
  return meetsAttributes(capability, requirement);
}

function meetsAttributes(capability: Capability, requirement: Parameters<typeof meets>[1]): boolean {
  if (!requirement.partial && capability.mandatory?.some((key) => !isTested(key, requirement))) return false;
  return !requirement.match || matchesFilter(requirement.match, (key) => attribute(capability, key));
}

function attribute(
  { namespace, name, version, attributes }: Capability,
  key: string,
): AttributeValue | undefined {
  if (attributes && Object.hasOwn(attributes, key)) return attributes[key];
  if (key === namespace) return name;
  return key === "version" ? version : undefined;
}

function isTested(key: string, { range, match }: CapabilityTest): boolean {
  const mentions = (filter: Filter): boolean =>
    "operands" in filter ? filter.operands.some(mentions) : "key" in filter && filter.key === key;
  return (
    ((key === "version" || key === "bundle-version") && range.text !== "") ||
    (match !== undefined && mentions(match))
  );
}
