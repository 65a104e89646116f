// The framework resolves a bundle with Bundle-NativeCode only where one of its clauses fits, unless the
// last is a star. A clause may repeat an attribute, and then any of the values will do:
//
//     a.dll;osname=Win32;processor=x86;processor=amd64   is   (&(osgi.os=win32)(|(osgi.arch=x86)(osgi.arch=x86_64)))
//
// What a platform does not tell, such as the version of its system, is taken to fit.
import { type Filter, formatFilter, joinFilters, parseFilter } from "../model/filter.ts";
import { literalPlatformFilter, platformKeys } from "../model/platform.ts";
import { splitOutsideQuotes, withoutQuotes } from "./clauses.ts";

/** By Eclipse's name, the others that the framework knows. It ignores case and spaces. */
const osgiNames: Readonly<Record<string, RegExp>> = {
  win32: /^win(?!(?:dows)?ce$)/,
  solaris: /^sunos$/,
  hpux: /^hp-ux$/,
  qnx: /^procnto$/,
  x86: /^(?:pentium|i[3-6]86)$/,
  x86_64: /^(?:x86-64|amd64|em64t)$/,
  aarch64: /^arm64$/,
  arm: /^arm_[lb]e$/,
  ppc: /^power(?:pc)?$/,
  ppc64: /^powerpc-64$/,
  ppc64le: /^powerpc-64-le$/,
  PA_RISC: /^parisc$/,
};

/** The platforms on which a bundle can resolve, or `undefined` for all. */
export function nativeCodeFilter(header: string): Filter | undefined {
  const clauses = splitOutsideQuotes(header, ",").filter(Boolean).map(clauseFilter);
  // A star has no conditions, like any other clause that fits everywhere.
  if (clauses.includes(undefined)) return undefined;
  return joinFilters("|", [...new Map(clauses.map((test) => [test && formatFilter(test), test])).values()]);
}

function clauseFilter(clause: string): Filter | undefined {
  const parameters = splitOutsideQuotes(clause, ";").map((part) => /^([\w-]+)\s*=(.*)$/s.exec(part) ?? []);
  const values = (name: string): string[] =>
    parameters.flatMap(([, key, value]) => (key === name ? withoutQuotes(value) : []));
  const [os, arch] = ["osname", "processor"].map((name) => values(name).map(eclipseName).join(","));
  const language = literalPlatformFilter({ nl: values("language").join(",") });
  const [selection] = values("selection-filter");
  return joinFilters("&", [
    literalPlatformFilter({ os, arch }),
    language && joinFilters("|", [language, parseFilter("(!(osgi.nl=*))")]),
    selection ? knownPart(parseFilter(selection)) : undefined,
  ]);
}

function eclipseName(written: string): string {
  const name = written.replace(/\s/g, "").toLowerCase();
  return Object.keys(osgiNames).find((key) => osgiNames[key].test(name)) ?? name;
}

/** A selection filter may test any property of the running system. This is what it implies of the platform. */
function knownPart(filter: Filter): Filter | undefined {
  if (isKnown(filter)) return filter;
  if (!("operands" in filter)) return undefined;
  const parts = filter.operands.map(knownPart);
  return filter.op === "|" && parts.includes(undefined) ? undefined : joinFilters(filter.op, parts);
}

function isKnown(filter: Filter): boolean {
  if ("operands" in filter) return filter.operands.every(isKnown);
  return "operand" in filter
    ? isKnown(filter.operand)
    : platformKeys.some((key) => filter.key === `osgi.${key}`);
}
