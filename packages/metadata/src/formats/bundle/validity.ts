// What makes the framework refuse to install a bundle, beyond a header that cannot be parsed.

import { WadkitError } from "../../base/error.ts";
import { frameworkId } from "../../model/eclipse-names.ts";
import { type Clause, textAttribute } from "./clauses.ts";
import { bundleName, type Identity } from "./identity.ts";
import { isR3, type Manifest, readClauses } from "./manifest.ts";
import { osgiRange } from "./requirements.ts";

type Rule = (clause: Clause) => string | undefined | false;

/** Headers that planning does not read, though the framework parses them. */
const otherHeaders = ["Bundle-ClassPath", "Eclipse-BuddyPolicy", "Eclipse-RegisterBuddy"];
const activationHeaders = ["Bundle-ActivationPolicy", "Eclipse-LazyStart", "Eclipse-AutoStart"];
const frameworkNamespaces = ["osgi.identity", "osgi.ee", "osgi.native"];

/** Throws a `malformed` error for a manifest that the framework would not install. */
export function checkValidity(manifest: Manifest, { id }: Identity): void {
  const has = (header: string): boolean => manifest.headers.has(header.toLowerCase());
  const check = (header: string, ...rules: Rule[]): void => {
    readClauses(manifest, header, (clause) => {
      const fault = rules.map((rule) => rule(clause)).find(Boolean);
      if (fault)
        throw new WadkitError("malformed", `${fault}, so the framework would not install this bundle`);
      return [];
    });
  };
  for (const header of [...otherHeaders, ...activationHeaders.filter(has).slice(0, 1)]) check(header);
  check("DynamicImport-Package", (clause) => void osgiRange(textAttribute(clause, "version")));
  check("Fragment-Host", bootExtension);
  for (const header of ["Import-Package", "Export-Package", "Require-Bundle"]) check(header, typedVersion);
  if (id === frameworkId) return;
  check("Provide-Capability", ({ names }) => {
    const reserved = names.find((name) => frameworkNamespaces.includes(name));
    return reserved && `only the framework may provide ${reserved}`;
  });
  if (isR3(manifest)) return;
  check("Bundle-SymbolicName", repeatedParameter);
  check("Require-Bundle", repeatedParameter);
  check("Import-Package", repeatedParameter, twoVersions, repeatedName());
  check("DynamicImport-Package", repeatedParameter, twoVersions);
  check("Export-Package", repeatedParameter, twoVersions, reservedExport);
  check("Fragment-Host", repeatedParameter, ({ names, directives }) => {
    if (bundleName(names[0]) !== frameworkId)
      return directives.has("extension") && "only a fragment of the framework can be an extension";
    const barred = ["Require-Bundle", "Bundle-NativeCode"].find(has);
    return barred && `an extension of the framework may not have ${barred}`;
  });
}

const repeatedParameter: Rule = ({ names, parameters }) => {
  const repeated = parameters.find(({ key }, at) => parameters.findIndex((it) => it.key === key) < at);
  return repeated && `${names[0]} has ${repeated.key}= twice`;
};

function repeatedName(): Rule {
  const seen = new Set<string>();
  return ({ names }) => {
    const repeated = names.find((name) => seen.has(name) || !seen.add(name));
    return repeated && `${repeated} is there twice`;
  };
}

const twoVersions: Rule = ({ names, attributes }) => {
  const [version, old] = [attributes.get("version"), attributes.get("specification-version")];
  const differ = version !== undefined && old !== undefined && version !== old;
  return differ && `the version and specification-version of ${names[0]} differ`;
};

const reservedExport: Rule = ({ names, attributes }) => {
  const javas = names.find((name) => name.startsWith("java."));
  if (javas) return `only the framework may export ${javas}`;
  const key = ["bundle-symbolic-name", "bundle-version"].find((each) => attributes.has(each));
  return key && `an export may not set ${key}`;
};

const typedVersion: Rule = ({ parameters }) => {
  const typed = parameters.find(({ key }) => /^(?:bundle-|specification-)?version:(?!string$)./i.test(key));
  return typed && `${typed.key} may not have a type here`;
};

const bootExtension: Rule = ({ directives }) =>
  directives.get("extension") === "bootclasspath" && "the boot class path cannot be extended";
