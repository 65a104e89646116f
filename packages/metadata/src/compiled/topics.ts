// A *topic* is a name in a namespace, such as the package `org.w3c.dom`, as one number. Two names may come to the
// same number, so whoever must be sure looks at the capability that a topic leads to.
import { hashText } from "../base/hash.ts";
import type { Pointer } from "../model/pointer.ts";
import { namespaces } from "../model/requirement.ts";

export type Topic = number;

/** A whole namespace, as one number. */
export type Space = number;

const spaces = new Map<string, Space>();

export function spaceOf(namespace: string): Space {
  let space = spaces.get(namespace);
  if (space === undefined) {
    space = hashText(namespace) >> 1;
    if (spaces.size < 1000) spaces.set(namespace, space);
  }
  return space;
}

/** `name` is the hash of the name. */
export function topicIn(space: Space, name: number): Topic {
  const mixed = Math.imul(space ^ name, 0x2c1b3c6d);
  return (mixed ^ (mixed >>> 15)) >> 1;
}

export function topicOf(namespace: string, name: string): Topic {
  return topicIn(spaceOf(namespace), hashText(name));
}

/** Not a namespace of capabilities: it stands for being an update of an id. */
export const replacing = "wadkit:replaces";

/** Whether a repository has any `a.jre` unit decides which Java the planner assumes, so every request wants this. */
export const javaDescriptions = { namespace: "wadkit:java", name: "a.jre" } as const;

/** All that a pointer says is behind it. */
export function visitPointerTopics(
  { lists = [], index }: Pick<Pointer, "lists" | "index">,
  visit: (space: Space, topic: Topic) => void,
): void {
  const visitAll = (namespace: string, names: readonly string[]): void => {
    const space = spaceOf(namespace);
    for (let i = 0; i < names.length; i++) visit(space, topicIn(space, hashText(names[i])));
  };
  visitAll(namespaces.unit, lists);
  for (const [namespace, names] of index?.provided ?? []) visitAll(namespace, names);
  visitAll(replacing, index?.replaced ?? []);
  if (lists.some((id) => id.startsWith(javaDescriptions.name)))
    visitAll(javaDescriptions.namespace, [javaDescriptions.name]);
}
