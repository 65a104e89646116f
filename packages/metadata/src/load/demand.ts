/*
 * Which documents a request needs.
 *
 * A *topic* is a name in a namespace, such as the unit `jface` or the package `org.w3c.dom`. The
 * request wants some topics. A unit that supplies a wanted topic is *reached*, and wants the topics of
 * its requirements in turn. A pointer that lists a wanted topic is opened, and brings more units and
 * pointers. So the loader fetches the closure of the request without knowing what the solver will
 * choose. Versions are not looked at, so that an explanation can say which ones exist.
 */

import { append } from "../base/multimap.ts";
import { namesOf } from "../formats/update-xml/pointer-index.ts";
import type { Filter } from "../model/filter.ts";
import { appliesTo, dependsOnJava } from "../model/platform.ts";
import type { Pointer } from "../model/pointer.ts";
import { isIdNamespace, namespaces, type Requirement } from "../model/requirement.ts";
import { allRequirements, type Unit, unitMeets } from "../model/unit.ts";
import type { LoadOptions } from "./load-options.ts";

export interface Demand {
  /** Adds units that have been read. With `reached`, they count whether or not they are wanted. */
  offer(units: readonly Unit[], reached: boolean): void;
  /** Calls `open` once the pointer is needed, which may be at once, or never. */
  defer(pointer: Pointer, open: () => void): void;
  /** Opens the pointers that have no index if a capability is lacking. Call it when all else is done. */
  fallBack(): void;
  isMet(requirement: Requirement): boolean;
}

/** Not a namespace of capabilities: it stands for being an update of an id. */
const replacing = "replaces";

/** `onHint` is told of each requirement with an `href` among those of the reached units. */
export function createDemand(
  options: LoadOptions,
  onHint: (requirement: Requirement, unit: Unit) => void,
): Demand {
  const { needed = [], installed, platform } = options;
  const wanted = new Set<string>();
  const suppliers = new Map<string, Unit[]>();
  const listeners = new Map<string, (() => void)[]>();
  const reached = new Set<Unit>();
  const agenda: Unit[] = [];
  const unindexed: (() => void)[] = [];
  let unchecked: Requirement[] = [];

  const applies = (filter: Filter | undefined): boolean =>
    !platform || dependsOnJava(filter) || appliesTo(filter, platform);

  function want(topic: string): void {
    if (wanted.has(topic)) return;
    wanted.add(topic);
    for (const unit of suppliers.get(topic) ?? []) agenda.push(unit);
    for (const open of listeners.get(topic) ?? []) open();
  }

  /** A list and not recursion, since a chain of dependencies can be longer than the stack is deep. */
  function propagate(): void {
    for (let unit = agenda.pop(); unit; unit = agenda.pop()) {
      if (reached.has(unit)) continue;
      reached.add(unit);
      if (!applies(unit.filter)) continue;
      for (const requirement of allRequirements(unit)) {
        if (!requirement.greedy || requirement.necessity === "forbidden" || !applies(requirement.filter))
          continue;
        want(topicOf(requirement));
        if (requirement.href !== undefined) onHint(requirement, unit);
        if (mayNeedFallback(requirement)) unchecked.push(requirement);
      }
    }
  }

  function offer(units: readonly Unit[], areReached: boolean): void {
    for (const unit of units) {
      const topics = topicsOfUnit(unit);
      for (const topic of topics) append(suppliers, topic, unit);
      if (areReached || topics.some((topic) => wanted.has(topic))) agenda.push(unit);
    }
    propagate();
  }

  function isMet(requirement: Requirement): boolean {
    const candidates = suppliers.get(topicOf(requirement)) ?? [];
    return candidates.some((unit) => applies(unit.filter) && unitMeets(unit, requirement));
  }

  // A request may name a feature without the suffix of its awad.
  const requested = needed.flatMap((id) => [id, `${id}.feature.group`]);
  for (const id of [...requested, ...(installed?.units.map((unit) => unit.id) ?? [])]) {
    wanted.add(topic(namespaces.unit, id)).add(topic(replacing, id));
  }
  offer(installed?.units ?? [], true);

  return {
    offer,
    isMet,
    defer(pointer: Pointer, open: () => void): void {
      const topics = topicsOfPointer(pointer);
      // Whether a repository has any a.jre unit decides which Java the planner assumes.
      const listsJava = pointer.lists?.some((id) => id.startsWith("a.jre"));
      if (listsJava || topics.some((topic) => wanted.has(topic))) open();
      else {
        for (const topic of topics) append(listeners, topic, open);
        if (!pointer.index) unindexed.push(open);
      }
    },
    fallBack(): void {
      if (unindexed.length === 0) return;
      unchecked = unchecked.filter((requirement) => !isMet(requirement));
      if (unchecked.length > 0) for (const open of unindexed.splice(0)) open();
    },
  };
}

/** With no name, it is the topic of everything in the namespace. Ids and bundle names share their topics. */
function topic(namespace: string, name?: string): string {
  const space = isIdNamespace(namespace) ? namespaces.unit : namespace;
  return name === undefined ? space : `${space}\n${name}`;
}

function topicOf({ namespace, name, match }: Requirement): string {
  const tests = match?.op === "&" ? match.operands : [match];
  const [named] = tests.flatMap((test) => (test?.op === "=" && test.key === namespace ? [test.value] : []));
  return topic(namespace, name ?? named);
}

function topicsIn(namespace: string, names: readonly string[]): string[] {
  return names.length === 0 ? [] : [topic(namespace), ...names.map((name) => topic(namespace, name))];
}

function topicsOfUnit({ id, provides, replaces }: Unit): string[] {
  const provided = provides.flatMap((capability) => topicsIn(capability.namespace, namesOf(capability)));
  const replaced = replaces.map((old) => topic(replacing, old.id));
  return [...new Set([...topicsIn(namespaces.unit, [id]), ...provided, ...replaced])];
}

function topicsOfPointer({ lists = [], index }: Pointer): string[] {
  const provided = [...(index?.provided ?? [])].flatMap(([namespace, names]) => topicsIn(namespace, names));
  return [...topicsIn(namespaces.unit, lists), ...provided, ...topicsIn(replacing, index?.replaced ?? [])];
}

/** `lists` settles whether an id is behind a pointer, and what only Java provides is behind none. */
function mayNeedFallback({ necessity, namespace, name }: Requirement): boolean {
  const isJavas =
    namespace === namespaces.environment || (namespace === namespaces.package && name?.startsWith("java."));
  return necessity === "mandatory" && !isIdNamespace(namespace) && !isJavas;
}
