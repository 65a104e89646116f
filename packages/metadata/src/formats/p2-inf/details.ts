import type { Instruction, UnitDetails } from "../../model/unit-details.ts";
import { prose, withoutBlanks } from "../bundle/details.ts";
import { numbered, required, type Section, text } from "./sections.ts";

const prefix = "org.eclipse.equinox.p2.";
const usualTouchpoints = ["null", `${prefix}osgi`];

/** A unit's details, with a section's properties, instructions and legal text laid over them. */
export function adviseDetails(details: UnitDetails, section: Section): UnitDetails {
  const {
    [`${prefix}name`]: name = details.name,
    [`${prefix}provider`]: vendor = details.vendor,
    [`${prefix}description`]: description = details.description?.text,
    [`${prefix}description.url`]: descriptionUrl = details.description?.url,
    ...others
  } = Object.fromEntries(
    numbered(section, "properties").map((it) => [required(it, "name"), text(it, "value") ?? ""]),
  );
  const properties = { ...details.properties, ...others };
  const touchpoint = text(section, "touchpoint.id");
  return withoutBlanks({
    ...details,
    name,
    vendor,
    description: prose(description, descriptionUrl),
    copyright: prose(text(section, "copyright"), text(section, "copyright.location")) ?? details.copyright,
    licenses: [
      ...(details.licenses ?? []),
      ...numbered(section, "licenses").flatMap((it) => prose(text(it, ""), text(it, "location")) ?? []),
    ],
    properties: Object.keys(properties).length > 0 ? properties : undefined,
    touchpoint: usualTouchpoints.find((usual) => usual === touchpoint) ? undefined : touchpoint,
    instructions: readInstructions(section),
  });
}

/** p2 says `zipped` of an artifact that is unzipped when it is installed. */
export function isZipped(section: Section): boolean {
  return text(section, "instructions.zipped")?.toLowerCase() === "true";
}

function readInstructions(section: Section): Instruction[] {
  const phases = [...section.fields.keys()].flatMap((key) => /^instructions\.([^.]+)$/.exec(key)?.[1] ?? []);
  return phases.flatMap((phase) => {
    const [actions, imports] = ["", ".import"].map((suffix) =>
      text(section, `instructions.${phase}${suffix}`),
    );
    return actions && phase !== "zipped" && phase !== "manifest"
      ? [{ phase, actions, ...(imports && { imports }) }]
      : [];
  });
}
