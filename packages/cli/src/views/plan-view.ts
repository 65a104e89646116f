import type { Warning } from "@wadkit/metadata";
import { groupBy } from "@wadkit/metadata/internal";
import { type License, type Operation, type Plan, type Remedy, requestArguments } from "@wadkit/solver";
import type { Colour, Line } from "../terminal/output.ts";
import { counted, formatBytes } from "../terminal/quantities.ts";
import { formatTable } from "../terminal/table.ts";

/** One more column for the table of operations. */
export interface Column {
  readonly title: string;
  cell(operation: Operation): string;
}

/** A plan, or why there is none, for people. */
export function planLines(plan: Plan, columns: readonly Column[] = []): Line[] {
  const sections =
    plan.status === "ok"
      ? [
          [bold(plan.summary)],
          operationLines(plan, columns),
          totals(plan),
          heldLines(plan),
          offerLines(plan),
          licenseLines(plan),
          rootLines(plan),
        ]
      : [
          [{ text: plan.summary, colour: "red" } as const],
          ...plan.problems.map(({ message }) => indented(message, 2)),
          remedyLines(plan.remedies),
        ];
  return sections.filter((lines) => lines.length > 0).flatMap((lines, i) => (i > 0 ? ["", ...lines] : lines));
}

function bold(text: string): Line {
  return { text, colour: "bold" };
}

function indented(text: string, spaces: number): string[] {
  return text.split("\n").map((line) => line && " ".repeat(spaces) + line);
}

const colours: Record<Operation["kind"], Colour> = { install: "green", update: "yellow", uninstall: "red" };

function operationLines({ operations }: Plan, extra: readonly Column[]): Line[] {
  if (operations.length === 0) return [];
  const all: Column[] = [
    { title: "Change", cell: ({ kind, downgrade }) => (downgrade ? "downgrade" : kind) },
    { title: "Unit", cell: ({ id }) => id },
    { title: "From", cell: ({ from }) => from ?? "" },
    { title: "To", cell: ({ to }) => to ?? "" },
    { title: "Size", cell: ({ size }) => (size ? formatBytes(size) : "") },
    ...extra,
    { title: "Why", cell: ({ reason }) => reason },
  ];
  const columns = all.filter(({ cell }) => operations.some((operation) => cell(operation) !== ""));
  const titles = columns.map(({ title }) => title);
  const rows = operations.map((operation) => columns.map(({ cell }) => cell(operation)));
  return formatTable([titles, ...rows], [titles.indexOf("Size")]).map((text, i) => ({
    text: `  ${text}`,
    colour: i === 0 ? "dim" : colours[operations[i - 1].kind],
  }));
}

function totals({ download: { bytes, unknown }, minimized }: Plan): Line[] {
  const parts = [
    bytes > 0 && formatBytes(bytes),
    unknown > 0 && `${counted(unknown, "artifact")} of unknown size`,
  ].filter(Boolean);
  const lines = parts.length > 0 ? [`Download: ${parts.join(", and ")}.`] : [];
  if (minimized) {
    const least = minimized.goal === "download" ? "the smallest download" : "the fewest changes";
    lines.push(
      minimized.proven
        ? `This plan has ${least}.`
        : `This plan has ${least} found in time, which is not proven to be the least.`,
    );
  }
  return lines;
}

/** These warnings close the plan, where a long one cannot push them off the screen. */
export function isAboutRoot({ code }: Warning): boolean {
  return code === "root-moved" || code === "root-removed";
}

function rootLines({ warnings }: Plan): Line[] {
  return warnings
    .filter(isAboutRoot)
    .map(({ message }) => ({ text: `Warning: ${message}.`, colour: "yellow" }));
}

function heldLines({ held }: Plan): Line[] {
  const lines = [...groupBy(held, ({ id, sameCauseAs = id }) => sameCauseAs).values()].flatMap(
    ([first, ...rest]) => [
      `  ${first.id} is at ${first.version}, not ${first.newest}:`,
      ...indented(first.message, 4),
      ...rest.map(
        ({ id, version, newest }) => `    For the same cause, ${id} is at ${version}, not ${newest}.`,
      ),
      ...remedyLines(first.remedies ?? [], "    "),
    ],
  );
  return lines.length > 0 ? [bold("Held back:"), ...lines] : [];
}

function offerLines({ offers }: Plan): Line[] {
  if (offers.length === 0) return [];
  const rows = offers.map(({ kind, id, version, size, offeredBy }) => [
    `  ${id}`,
    version,
    size ? formatBytes(size) : "",
    `${kind === "update" ? "a newer dependency of" : "optional for"} ${offeredBy.replace(/\/(?=[^/]*$)/, " ")}`,
  ]);
  return [bold("Also on offer, with --with ID:"), ...formatTable(rows, [2])];
}

function licenseLines({ licenses }: Plan): Line[] {
  const title = ({ text, url }: License): string => {
    const firstLine = text?.trim().split("\n", 1)[0].trim() ?? "";
    return [firstLine.length > 60 ? `${firstLine.slice(0, 59)}…` : firstLine, url].filter(Boolean).join(", ");
  };
  const lines = licenses.map((license) => `  ${title(license)} (${counted(license.units.length, "unit")})`);
  return lines.length > 0 ? [bold("Licences to accept:"), ...lines] : [];
}

/** The arguments of a request for hundreds of units would bury the rest. They are in the JSON. */
const longestArguments = 160;

function remedyLines(remedies: readonly Remedy[], margin = ""): Line[] {
  const lines = remedies.map((remedy, i) => {
    const args = requestArguments(remedy.request).map(shellQuoted).join(" ");
    return `${margin}  ${i + 1}. ${remedy.message} (${effectOf(remedy)})${args.length <= longestArguments ? `:  ${args}` : ""}`;
  });
  return lines.length > 0 ? [bold(`${margin}What would work:`), ...lines] : [];
}

function effectOf({ effect: { bytes, ...counts } }: Remedy): string {
  const parts = Object.entries(counts).flatMap(([verb, count]) => (count > 0 ? [`${count} to ${verb}`] : []));
  return [...parts, ...(bytes > 0 ? [formatBytes(bytes)] : [])].join(", ") || "no change";
}

/** People paste these into a shell, and ids come from the repository. */
function shellQuoted(argument: string): string {
  return /^[\w@%+=:,./-]+$/.test(argument) ? argument : `'${argument.replaceAll("'", "'\\''")}'`;
}
