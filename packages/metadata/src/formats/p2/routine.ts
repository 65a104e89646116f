import { type Form, type Forms, succeeds } from "../../syntax/xml/forms.ts";
import { plainFlag, plainRange, plainVersion } from "../plain-values.ts";
import type { IndexDocument } from "./index-document.ts";

/** Nothing in these can be malformed, so whatever they hold is routine. */
const descriptive = ["properties", "touchpoint", "touchpointData", "licenses", "copyright"];
const inRequirement = ["filter", "description"];

/** The plainest way to write a p2 unit, which is surely well formed and supported. */
export function routineForms(document: IndexDocument): Forms {
  const { image } = document;
  const isFilter = (text: string): boolean => succeeds(() => document.filter(text));
  const requirements: Form = { may: { size: true }, children: ["required", "requiredProperties"] };
  const forms: Record<string, Form> = {
    unit: {
      must: { id: /\S/, version: plainVersion },
      may: { singleton: plainFlag, generation: true },
      children: ["update", "provides", "requires", "hostRequirements", "filter", "artifacts", ...descriptive],
    },
    update: { must: { id: true, range: plainRange }, may: { severity: true, description: true } },
    provides: { may: { size: true }, children: ["provided"] },
    provided: { must: { namespace: true, name: true, version: plainVersion }, children: ["properties"] },
    requires: requirements,
    hostRequirements: requirements,
    required: {
      must: { namespace: true, name: true, range: plainRange },
      may: { optional: plainFlag, greedy: plainFlag, multiple: plainFlag },
      children: inRequirement,
    },
    requiredProperties: {
      must: { namespace: true, match: (text) => isFilter(text.trim()) },
      may: { min: /^[01]$/, greedy: plainFlag },
      children: inRequirement,
    },
    filter: { passes: (element) => isFilter(image.text(element)) },
    artifacts: { may: { size: true }, children: ["artifact"] },
    artifact: { must: { classifier: true, id: true, version: true } },
  };
  return new Map<string, Form | (() => boolean)>([
    ...Object.entries(forms),
    ...[...descriptive, "description"].map((name) => [name, () => true] as const),
  ]);
}
