import { WadkitError } from "../../base/error.ts";
import type { Prose, UnitDetails } from "../../model/unit-details.ts";
import { type Clause, commaList, parseClauses, textAttribute } from "./clauses.ts";
import type { Translate } from "./contents.ts";
import { type Manifest, readHeader } from "./manifest.ts";

/** What a manifest says for people to read. */
export function readDetails(manifest: Manifest, translate: Translate): UnitDetails {
  const text = (header: string): string | undefined => readHeader(manifest, header, translate) || undefined;
  const updateLocation = webAddress(text("Bundle-UpdateLocation"));
  // To a framework this is where to get the next JAR. Only a document can be asked for newer versions.
  const isJar = updateLocation !== undefined && /\.jar$/i.test(updateLocation);
  const properties = {
    ...(isJar && { "Bundle-UpdateLocation": updateLocation }),
    // Its fragments supply its classes, so validation holds it to having one on every platform.
    ...(text("Eclipse-ExtensibleAPI")?.toLowerCase() === "true" && { "Eclipse-ExtensibleAPI": "true" }),
  };
  return withoutBlanks({
    name: text("Bundle-Name"),
    vendor: text("Bundle-Vendor"),
    description: prose(text("Bundle-Description"), text("Bundle-DocURL")),
    copyright: prose(text("Bundle-Copyright")),
    licenses: readLicenses(text("Bundle-License") ?? ""),
    categories: commaList(text("Bundle-Category")),
    current: isJar ? undefined : updateLocation,
    properties: Object.keys(properties).length > 0 ? properties : undefined,
  });
}

/** Text, a link or both. A link to a file within the bundle leads nowhere once published, so it is dropped. */
export function prose(text: string | undefined, link?: string): Prose | undefined {
  const url = webAddress(link);
  return text || url ? { ...(text && { text }), ...(url && { url }) } : undefined;
}

function webAddress(text = ""): string | undefined {
  return /^(?:https?|ftp|file):/i.test(text) && URL.canParse(text) ? new URL(text).href : undefined;
}

export function withoutBlanks(details: UnitDetails): UnitDetails {
  const isBlank = (value: unknown): boolean => !value || (Array.isArray(value) && value.length === 0);
  return Object.fromEntries(Object.entries(details).filter(([, value]) => !isBlank(value)));
}

/** OSGi asks for clauses such as `EPL-2.0;link="https://…"`, but frameworks never check, and many write prose. */
function readLicenses(header: string): Prose[] {
  if (header === "" || header === "<<EXTERNAL>>") return [];
  const clauses = licenseClauses(header);
  if (clauses) {
    return clauses.flatMap((clause) =>
      clause.names.flatMap((name) => {
        const text = textAttribute(clause, "description") ?? (webAddress(name) ? undefined : name);
        return prose(text, webAddress(textAttribute(clause, "link")) ?? name) ?? [];
      }),
    );
  }
  const [, text, link] = /^([^;]*);\s*link\s*=\s*"?([^\s";]+)"?$/.exec(header) ?? [header, header];
  const license = webAddress(text) ? prose(undefined, text) : prose(text.replace(/^"(.*)"$/s, "$1"), link);
  return license ? [license] : [];
}

function licenseClauses(header: string): Clause[] | undefined {
  try {
    const clauses = parseClauses(header);
    return clauses.some(({ names }) => names.some((name) => /[\s=[\]()"]/.test(name))) ? undefined : clauses;
  } catch (error) {
    if (error instanceof WadkitError) return undefined;
    throw error;
  }
}
