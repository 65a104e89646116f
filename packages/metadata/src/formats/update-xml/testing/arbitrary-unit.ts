import fc, { type Arbitrary } from "fast-check";
import type { Filter } from "../../../model/filter.ts";
import { platformFilter } from "../../../model/platform.ts";
import { parseRange } from "../../../model/range.ts";
import { type Capability, namespaces, type Requirement, type UnitTest } from "../../../model/requirement.ts";
import { type Artifact, createUnit, type Unit } from "../../../model/unit.ts";
import type { Prose, UnitDetails } from "../../../model/unit-details.ts";
import { parseVersion } from "../../../model/version.ts";

type Fields<T> = { [K in keyof T]-?: Arbitrary<T[K]> };

/** Every field must be given, so a field that the model gains cannot escape the round trip. */
function record<T>(fields: Fields<T>, requiredKeys: (keyof T)[]): Arbitrary<T> {
  return fc.record(fields as never, {
    requiredKeys: requiredKeys as never,
    noNullPrototype: true,
  }) as Arbitrary<T>;
}

const some = <T>(item: Arbitrary<T>): Arbitrary<T[]> => fc.array(item, { minLength: 1, maxLength: 3 });
const few = <T>(item: Arbitrary<T>): Arbitrary<T[]> => fc.array(item, { maxLength: 3 });
const table = <T>(value: Arbitrary<T>): Arbitrary<Record<string, T>> =>
  fc.dictionary(name, value, { minKeys: 1, maxKeys: 3, noNullPrototype: true });

const character = fc.constantFrom(..."ab1.,%20 \t\r\n&<>\"'()*\\]é😀");
const text = fc.string({ unit: character });
const name = fc.oneof(fc.constantFrom("a", "b", "constructor"), fc.string({ unit: character, minLength: 1 }));
const url = fc.constantFrom(
  "https://example.test",
  "https://example.test/site/",
  "https://example.test/site/a%20b.jar?x=1&y=/2#z",
  "https://example.test/site/c:d/UPDATE.XML",
  "https://example.test/other//e.jar",
  "http://example.test:81/site/a.jar",
  "mailto:someone@example.test",
);
const version = fc.constantFrom(
  ...["0.0.0", "1.10", "2.0.0.v2006-x"].map((written) => parseVersion(written)),
  ...["0.0.0", "1.10.0", "1.0.0-rc.1+build"].map((written) => parseVersion(written, "semver")),
);
const range = fc
  .constantFrom(
    "",
    "0.0.0",
    "1.2",
    "[1,2)",
    "[1,1]",
    "[1.0.0,1.0.0]",
    "[1.0.0-rc.1,1.0.0-rc.1]",
    "^1.2 || <0.5",
  )
  .map(parseRange);

const { filter } = fc.letrec<{ filter: Filter }>((tie) => {
  const key = fc.constantFrom("osgi.os", "osgi.ws", "osgi.nl", "other");
  const lists = [{ os: "linux" }, { ws: "gtk,cocoa" }, { arch: "x86", nl: "de" }];
  return {
    filter: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom(...lists.flatMap((choice) => platformFilter(choice) ?? [])),
      fc.record({ op: fc.constantFrom("=", "~=", ">=", "<="), key, value: text }),
      fc.record({ op: fc.constant("*"), key, parts: fc.tuple(text, text) }),
      fc.record({ op: fc.constantFrom("&", "|"), operands: few(tie("filter")) }),
      fc.record({ op: fc.constant("!"), operand: tie("filter") }),
    ),
  };
});

const namespace = fc.constantFrom(...Object.values(namespaces), "osgi.service");
const scalar = fc.oneof(text, version, fc.integer(), fc.constant(1.5e30));

const capability = record<Capability>(
  {
    namespace,
    name,
    version,
    attributes: table(fc.oneof(scalar, few(scalar))),
    mandatory: some(name),
    uses: some(name),
  },
  ["namespace", "name", "version"],
);

const providing = record<UnitTest>({ op: fc.constant("provides"), namespace, name, range, match: filter }, [
  "op",
  "namespace",
  "range",
]);
const where = fc.oneof(
  providing,
  fc.record({ op: fc.constant("!"), operand: providing }),
  fc.record({ op: fc.constantFrom("&", "|"), operands: fc.array(providing, { minLength: 1, maxLength: 2 }) }),
);

const requirement = record<Requirement>(
  {
    namespace,
    name,
    range,
    match: filter,
    filter,
    necessity: fc.constantFrom("mandatory", "wanted", "offered", "forbidden"),
    greedy: fc.boolean(),
    multiple: fc.constant(true),
    where,
    partial: fc.constant(true),
    role: fc.constantFrom("member", "host", "configures", "reexport", "installer"),
    href: url,
  },
  ["namespace", "range", "necessity", "greedy"],
);

const artifact = record<Artifact>(
  {
    kind: fc.constantFrom("bundle", "feature", "binary"),
    key: name,
    url,
    size: fc.nat(),
    checksums: fc.constantFrom(
      { "sha-256": "a".repeat(64) },
      { "sha-512": "b".repeat(128), "sha-1": "c".repeat(40), md5: "0".repeat(32) },
    ),
    unpack: fc.boolean(),
  },
  ["kind", "unpack"],
);

const prose = fc.oneof(record<Prose>({ text, url }, ["text"]), record<Prose>({ text, url }, ["url"]));

const details = record<UnitDetails>(
  {
    name: text,
    vendor: text,
    updated: fc.constantFrom("1970-01-01T00:00:00Z", "2006-09-21T10:20:30.000Z"),
    description: prose,
    copyright: prose,
    licenses: some(prose),
    releaseNotes: prose,
    categories: some(name),
    self: url,
    current: url,
    properties: table(text),
    touchpoint: name,
    instructions: some(record({ phase: name, actions: text, imports: text }, ["phase", "actions"])),
  },
  [],
);

const patch = fc.record({
  scope: few(few(requirement)),
  changes: few(fc.record({ from: requirement, to: requirement }, { requiredKeys: [] })),
});

/** Units that use every field, with text that is awkward in XML. */
export const arbitraryUnit: Arbitrary<Unit> = fc
  .tuple(
    record<Omit<Unit, "origin">>(
      {
        kind: fc.constantFrom("wad", "awad"),
        id: name,
        version,
        singleton: fc.boolean(),
        filter,
        channels: few(name),
        provides: few(capability),
        requires: few(requirement),
        replaces: few(fc.record({ id: name, range })),
        patch,
        unsupported: few(text),
        partial: fc.boolean(),
        artifacts: few(artifact),
        details,
      },
      ["id", "version", "provides"],
    ),
    fc.nat(3),
  )
  .map(([fields, place]) => {
    const bundle = { namespace: namespaces.bundle, name: fields.id, version: fields.version };
    return createUnit({
      ...fields,
      provides: place < 2 ? fields.provides.toSpliced(place, 0, bundle) : fields.provides,
    });
  });
