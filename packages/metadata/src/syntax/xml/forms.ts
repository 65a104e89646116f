// A malformed part must be reported when its document is loaded, yet reading every part in full would take longer
// than scanning the document. But nearly all are *routine*: they use only a few elements, in their plainest form.
// One pass over an image's distinct elements finds those without making any object, and only the rest need be
// read. When in doubt an element is not routine, so this decides no verdict.
import { WadkitError } from "../../base/error.ts";
import { memoised } from "../../base/memoised.ts";
import type { ElementId, XmlImage } from "./scanner/image.ts";

/** What an attribute's value must pass. `true` takes any. */
export type ValueTest = true | RegExp | ((value: string) => boolean);

export interface Form {
  /** Attributes that it must have, and those that it may. Any other attribute is not routine. */
  readonly must?: Readonly<Record<string, ValueTest>>;
  readonly may?: Readonly<Record<string, ValueTest>>;
  /** The elements that it may hold, each routine itself. */
  readonly children?: readonly string[];
  /** It may hold no text but spaces. */
  readonly isBare?: boolean;
  /** A further test. */
  readonly passes?: (element: ElementId) => boolean;
  /** A costlier test, which decides for an element that lacks the form. */
  readonly otherwise?: (element: ElementId) => boolean;
}

/** By the name of an element, as it is written: its form, or a test that alone decides. */
export type Forms = ReadonlyMap<string, Form | ((element: ElementId) => boolean)>;

/** A form with numbers for names. */
interface NumberedForm {
  readonly mustCount: number;
  readonly attributes: readonly ({ readonly isMust: boolean; readonly test?: Remembered } | undefined)[];
  readonly children: readonly boolean[];
  readonly isBare: boolean;
  readonly passes: Form["passes"];
  readonly otherwise: Form["otherwise"];
}

interface Remembered {
  readonly run: (value: string) => boolean;
  /** By the number of a value: 1 once it has passed. */
  readonly passed: Uint8Array;
}

/** For each element but the root, 1 if it and all that it holds are routine. */
export function findRoutine(image: XmlImage, forms: Forms): Uint8Array {
  const { records, bounds } = image;
  const numbered = numberForms(image, forms);
  const isBlank = new Uint8Array(image.parts.texts.bounds.length);

  function hasForm(element: ElementId, start: number, form: NumberedForm): boolean {
    const content = start + 2 + 2 * records[start + 1];
    let musts = 0;
    for (let at = start + 2; at < content; at += 2) {
      const attribute = form.attributes[records[at]];
      if (!attribute) return false;
      const { test } = attribute;
      const value = records[at + 1];
      if (test && test.passed[value] === 0) {
        if (!test.run(image.value(value))) return false;
        test.passed[value] = 1;
      }
      if (attribute.isMust) musts++;
    }
    for (let at = content, end = bounds[element + 1] >> 2; at < end; at++) {
      const child = records[at];
      if (child >= 0) {
        if (routine[child] === 0 || !form.children[records[bounds[child] >> 2]]) return false;
      } else if (form.isBare && isBlank[~child] === 0) {
        if (/\S/.test(image.textAt(~child))) return false;
        isBlank[~child] = 1;
      }
    }
    return musts === form.mustCount && (!form.passes || form.passes(element));
  }

  // An element's children have lower numbers than it has.
  const routine = new Uint8Array(image.root);
  for (let element = 0; element < routine.length; element++) {
    const start = bounds[element] >> 2;
    const form = numbered[records[start]];
    if (
      form &&
      (typeof form === "function"
        ? form(element)
        : hasForm(element, start, form) || form.otherwise?.(element))
    )
      routine[element] = 1;
  }
  return routine;
}

function numberForms(image: XmlImage, forms: Forms): (NumberedForm | Form["passes"])[] {
  const { names, words, phrases } = image.parts;
  const valueCount = 2 * Math.max(words.bounds.length, phrases.bounds.length);
  const remembered = memoised(
    (test: Exclude<ValueTest, true>): Remembered => ({
      run: typeof test === "function" ? test : (value) => test.test(value),
      passed: new Uint8Array(valueCount),
    }),
  );
  return names.map((element) => {
    const form = forms.get(element);
    if (typeof form !== "object") return form;
    const { must = {}, may = {}, children = [], isBare = false, passes, otherwise } = form;
    const known = new Map(Object.entries({ ...must, ...may }));
    return {
      mustCount: Object.keys(must).length,
      attributes: names.map((name) => {
        const test = known.get(name);
        return (
          test && { isMust: Object.hasOwn(must, name), test: test === true ? undefined : remembered(test) }
        );
      }),
      children: names.map((name) => children.includes(name)),
      isBare,
      passes,
      otherwise,
    };
  });
}

/** Whether some reading goes without an error of the input. */
export function succeeds(read: () => unknown): boolean {
  try {
    read();
    return true;
  } catch (error) {
    if (error instanceof WadkitError) return false;
    throw error;
  }
}
