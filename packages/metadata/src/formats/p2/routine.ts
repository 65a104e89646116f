// A malformed unit must be reported when its index is loaded, yet reading every unit in full would take
// as long as scanning the index. But nearly all units are routine: they use only the elements below, in
// their plainest form. One pass over the image's distinct elements finds those without making any object,
// and only the rest need be read. When in doubt an element is not routine, so this decides no verdict.
import { WadkitError } from "../../base/error.ts";
import type { ElementId } from "../../syntax/xml/scanner/image.ts";
import type { IndexDocument } from "./index-document.ts";

interface Form {
  /** Attributes that it must have, and those that it may. Any other attribute is not routine. */
  readonly must?: Readonly<Record<string, Test>>;
  readonly may?: Readonly<Record<string, Test>>;
  readonly children?: readonly string[];
}

type Test = keyof typeof patterns | "any";

const version = String.raw`\d{1,9}(?:\.\d{1,9}(?:\.\d{1,9}(?:\.[\w-]+)?)?)?`;
const patterns = {
  version: /* @__PURE__ */ new RegExp(`^${version}$`),
  range: /* @__PURE__ */ new RegExp(`^(?:${version}|[[(]${version},${version}[\\])])$`),
  flag: /^(?:true|false)$/,
};

/** Nothing in these can be malformed, so whatever they hold is routine. */
const descriptive = ["properties", "touchpoint", "touchpointData", "licenses", "copyright"];
const requirements: Form = { may: { size: "any" }, children: ["required", "requiredProperties"] };
const forms: Readonly<Record<string, Form>> = {
  unit: {
    must: { id: "any", version: "version" },
    may: { singleton: "flag", generation: "any" },
    children: ["update", "provides", "requires", "hostRequirements", "filter", "artifacts", ...descriptive],
  },
  update: { must: { id: "any", range: "range" }, may: { severity: "any" } },
  provides: { may: { size: "any" }, children: ["provided"] },
  provided: { must: { namespace: "any", name: "any", version: "version" }, children: ["properties"] },
  requires: requirements,
  hostRequirements: requirements,
  required: {
    must: { namespace: "any", name: "any", range: "range" },
    may: { optional: "flag", greedy: "flag", multiple: "flag" },
    children: ["filter"],
  },
  requiredProperties: { must: { namespace: "any", match: "any" } },
  filter: {},
  artifacts: { may: { size: "any" }, children: ["artifact"] },
  artifact: { must: { classifier: "any", id: "any", version: "any" } },
};

/** A form with numbers for names. */
interface NumberedForm {
  readonly mustCount: number;
  readonly attributes: readonly ({ readonly isMust: boolean; readonly pattern?: Pattern } | undefined)[];
  readonly children: readonly boolean[];
  readonly filterText?: (element: ElementId) => string;
}

interface Pattern {
  readonly expression: RegExp;
  /** By the number of a value. */
  readonly passed: Set<number>;
}

/** For each element, 1 if it and all that it holds are surely well formed and supported. */
export function findRoutine(document: IndexDocument): Uint8Array {
  const { image } = document;
  const { records } = image;
  const numbered = numberForms(document);
  const isDescriptive = image.parts.names.map((name) => descriptive.includes(name));

  function hasForm(element: ElementId, start: number, form: NumberedForm): boolean {
    const content = image.contentStart(element);
    let musts = 0;
    for (let at = start + 2; at < content; at += 2) {
      const attribute = form.attributes[records[at]];
      if (!attribute || (attribute.pattern && !passes(records[at + 1], attribute.pattern))) return false;
      if (attribute.isMust) musts++;
    }
    for (let at = content, end = image.start(element + 1); at < end; at++) {
      const child = records[at];
      if (child >= 0 && !(routine[child] && form.children[records[image.start(child)]])) return false;
    }
    return musts === form.mustCount && (!form.filterText || isFilter(form.filterText(element), document));
  }

  function passes(value: number, { expression, passed }: Pattern): boolean {
    if (!passed.has(value) && expression.test(image.value(value))) passed.add(value);
    return passed.has(value);
  }

  // An element's children have lower numbers than it has.
  const routine = new Uint8Array(image.root);
  for (let element = 0; element < routine.length; element++) {
    const start = image.start(element);
    const form = numbered[records[start]];
    if (form ? hasForm(element, start, form) : isDescriptive[records[start]]) routine[element] = 1;
  }
  return routine;
}

function numberForms({ image }: IndexDocument): (NumberedForm | undefined)[] {
  const { names } = image.parts;
  const tests = new Map(
    Object.entries(patterns).map(([test, expression]) => [test, { expression, passed: new Set<number>() }]),
  );
  const filterTexts = new Map([
    ["filter", (element: ElementId): string => image.text(element)],
    ["requiredProperties", (element: ElementId): string => image.attribute(element, "match")?.trim() ?? ""],
  ]);
  return names.map((element) => {
    if (!Object.hasOwn(forms, element)) return undefined;
    const { must = {}, may = {}, children = [] } = forms[element];
    const known = new Map(Object.entries({ ...must, ...may }));
    return {
      mustCount: Object.keys(must).length,
      attributes: names.map((name) => {
        const test = known.get(name);
        return test && { isMust: Object.hasOwn(must, name), pattern: tests.get(test) };
      }),
      children: names.map((name) => children.includes(name)),
      filterText: filterTexts.get(element),
    };
  });
}

function isFilter(text: string, document: IndexDocument): boolean {
  try {
    document.filter(text);
    return true;
  } catch (error) {
    if (error instanceof WadkitError) return false;
    throw error;
  }
}
