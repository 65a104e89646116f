import { quote, WadkitError } from "../error.ts";
import { frameworkId } from "../model/eclipse-names.ts";
import { parseVersion, type Version, zeroVersion } from "../model/version.ts";
import { type Clause, parseClauses } from "./clauses.ts";
import { type Manifest, readHeader } from "./manifest.ts";

/** What a manifest says that its bundle is. */
export interface Identity {
  readonly id: string;
  readonly version: Version;
  /** The Bundle-SymbolicName header. */
  readonly clause: Clause;
  /** The Fragment-Host header. */
  readonly host: Clause | undefined;
}

export function readIdentity(manifest: Manifest): Identity {
  const clause = readHeader(manifest, "Bundle-SymbolicName", onlyClause);
  if (!clause) {
    const reason = "this is no bundle: the main section of its manifest has no Bundle-SymbolicName";
    throw new WadkitError("unsupported", reason, { url: manifest.url });
  }
  return {
    id: clause.names[0],
    version: readHeader(manifest, "Bundle-Version", parseVersion) ?? zeroVersion,
    clause,
    host: readHeader(manifest, "Fragment-Host", onlyClause),
  };
}

/** The bundle that a header names. `system.bundle` stands for the framework, which is Equinox, as in p2. */
export function bundleName(name: string): string {
  return name === "system.bundle" ? frameworkId : name;
}

/** Whether a clause says `key:=true`, or `key=true` as Eclipse 3.0 did. */
export function isFlagged({ directives, attributes }: Clause, key: string): boolean {
  const value = directives.get(key) ?? attributes.get(key);
  return typeof value === "string" && value.toLowerCase() === "true";
}

function onlyClause(value: string): Clause {
  const [clause, ...others] = parseClauses(value);
  if (others.length === 0 && clause.names.length === 1 && !/[/\\]/.test(clause.names[0])) return clause;
  throw new WadkitError("malformed", `${quote(value)} is not one symbolic name, such as org.example.core`);
}
