import { describe, expect, it } from "vitest";
import { formatFilter } from "../../model/filter.ts";
import { createUnit, unitMeets } from "../../model/unit.ts";
import { parseVersion } from "../../model/version.ts";
import { bundle, needs, unitsOf } from "../jars/testing/contents.ts";

const requirementsOf = async (headers) => needs(await bundle("a/1", headers));

async function serves(provider, headers) {
  return unitMeets(provider, (await bundle("client/1", headers)).requires[0]);
}

describe("a bundle's requirements", () => {
  it("come from Require-Bundle, Fragment-Host and Import-Package", async () => {
    expect(
      await requirementsOf({
        "Fragment-Host": "h",
        "Require-Bundle":
          'system.bundle,b;bundle-version="[1,2)";visibility:=reexport, c ; resolution:="optional"',
        "Import-Package": "p;q;version=1.2,r;resolution:=optional;x-installation:=greedy,java.util",
        "DynamicImport-Package": "*",
      }),
    ).toEqual([
      "host osgi.bundle:h",
      "osgi.bundle:org.eclipse.osgi",
      "reexport osgi.bundle:b [1,2)",
      "osgi.bundle:c offered",
      "java.package:p 1.2",
      "java.package:q 1.2",
      "java.package:r wanted",
      "java.package:java.util",
    ]);
  });

  it("leave out capabilities that the resolver ignores", async () => {
    const header = 'x;filter:="(x=a\\(b)",osgi.service;filter:="(objectClass=S)";effective:=active';
    expect(await requirementsOf({ "Require-Capability": header })).toEqual(["x: (x=a\\(b)"]);
  });

  it.each([
    ["J2SE-1.5", "(&(osgi.ee=JavaSE)(version=1.5))"],
    ["JavaSE/compact1-1.8", "(&(osgi.ee=JavaSE/compact1)(version=1.8))"],
    ["CDC-1.0/Foundation-1.0, Own", "(|(&(osgi.ee=CDC/Foundation)(version=1.0))(osgi.ee=Own))"],
  ])("take in the environment %s", async (header, match) => {
    expect(await requirementsOf({ "Bundle-RequiredExecutionEnvironment": header })).toEqual([
      `osgi.ee: ${match}`,
    ]);
  });
});

describe("a bundle's capabilities", () => {
  it.each([
    ["p;vendor=acme", true],
    ["p", false],
    ["p;vendor=other", false],
    ["p;vendor=acme;version=1.6", false],
    ['p;vendor=acme;bundle-symbolic-name=lib;bundle-version="[2,3)"', true],
    ['p;vendor=acme;bundle-version="(2,3)"', false],
    ["p;vendor=acme;bundle-symbolic-name=other", false],
  ])("meet the import %s: %s", async (header, expected) => {
    const lib = await bundle("lib/2", { "Export-Package": "p;version=1.5;vendor=acme;mandatory:=vendor" });
    expect(await serves(lib, { "Import-Package": header })).toBe(expected);
  });

  it("need no attributes when they come from a p2 repository, which drops them", async () => {
    const version = parseVersion("1");
    const fromP2 = createUnit({
      id: "lib",
      version,
      provides: [{ namespace: "java.package", name: "p", version }],
    });
    expect(await serves(fromP2, { "Import-Package": "p;common=split" })).toBe(true);
    expect(
      await serves(await bundle("lib/1", { "Export-Package": "p" }), { "Import-Package": "p;common=split" }),
    ).toBe(false);
  });

  it("keep uses", async () => {
    const { provides } = await bundle("lib/2", { "Export-Package": 'p;uses:="q, r"' });
    expect(provides.find(({ name }) => name === "p").uses).toEqual(["q", "r"]);
  });

  it.each([
    ["(&(x=n)(version=1.10))", true],
    ["(version>=1.11)", false],
    ["(size>=9)", true],
    ["(tags=b,c)", true],
    ["(tags=c)", false],
  ])("have typed attributes, so that %s is %s", async (filter, expected) => {
    const header = 'x;x=n;version:List<Version>="1.2,1.10";size:Long=10;tags:List<String>="a,b\\,c"';
    const provider = await bundle("lib/1", { "Provide-Capability": header });
    expect(await serves(provider, { "Require-Capability": `x;filter:="${filter}"` })).toBe(expected);
  });
});

describe("a bundle", () => {
  it("is a singleton, filtered or unpacked only if its manifest says so", async () => {
    expect(await bundle("a/1")).toMatchObject({
      singleton: false,
      filter: undefined,
      artifacts: [{ unpack: false }],
    });
    const unit = await bundle("a;singleton:=true/1", {
      "Eclipse-PlatformFilter": "(& (osgi.os=linux) (osgi.ws=gtk))",
      "Eclipse-BundleShape": "dir",
    });
    expect(unit).toMatchObject({ id: "a", singleton: true, artifacts: [{ unpack: true }] });
    expect(formatFilter(unit.filter)).toBe("(&(osgi.os=linux)(osgi.ws=gtk))");
  });

  it("is described in the chosen language, falling back step by step", async () => {
    const headers = {
      "Bundle-Localization": "plugin",
      "Bundle-Name": "%name",
      "Bundle-Vendor": "%vendor",
      "Bundle-Description": "%missing",
      "Bundle-Copyright": "© Us",
      "Bundle-Category": "tools, xml",
      "Bundle-UpdateLocation": "https://example.test/UPDATE.XML",
    };
    const files = {
      "plugin.properties": "name=Tool\nvendor=Caf\\u00e9",
      "plugin_de.properties": "name=Gerät",
    };
    expect((await bundle("a/1", headers, files, { locale: "de_CH" })).details).toEqual({
      name: "Gerät",
      vendor: "Café",
      description: { text: "missing" },
      copyright: { text: "© Us" },
      categories: ["tools", "xml"],
      current: "https://example.test/UPDATE.XML",
      updated: "2020-01-02T03:04:06Z",
    });
  });

  it.each([
    [
      'EPL-2.0;link="https://l.test/e", https://l.test/a',
      [{ text: "EPL-2.0", url: "https://l.test/e" }, { url: "https://l.test/a" }],
    ],
    [
      '"Our Licence, Version 2";link="https://l.test/o"',
      [{ text: "Our Licence, Version 2", url: "https://l.test/o" }],
    ],
    ["Free for all, really", [{ text: "Free for all, really" }]],
    ["<<EXTERNAL>>", undefined],
  ])("has the licence %s", async (header, licenses) => {
    expect((await bundle("a/1", { "Bundle-License": header })).details.licenses).toEqual(licenses);
  });

  it.each([
    ["Import-Package", 'p;version="[1.0,2.0"', "is not a version range"],
    ["Import-Package", "p;version=1.x", "is not an OSGi version range"],
    ["Import-Package", "p;version=[1.0,2.0)", "a version range needs quotes"],
    ["Import-Package", 'p;version="1"x=2', "is missing before"],
    ["Import-Package", "p,q,p", "p is there twice"],
    ["Import-Package", "", "it is empty"],
    ["Export-Package", "java.own", "only the framework may export"],
    ["Export-Package", "p;a=1;a=2", "has a= twice"],
    ["Provide-Capability", "osgi.ee", "only the framework may provide"],
    ["Require-Bundle", "b,,c", "there is nothing before or after"],

    ["Export-Package", "p;version=one", "is not an OSGi version"],
    ["Provide-Capability", "x;n:Long=many", "is not a number"],
    ["Eclipse-PlatformFilter", "(os=linux", "is not a filter"],
    ["Fragment-Host", "../b", "is not a symbolic name"],
    ["Fragment-Host", "b;extension:=framework", "only a fragment of the framework"],
  ])("is refused for %s: %s, with the line and the cause", async (name, value, cause) => {
    await expect(bundle("a/1", { [name]: value })).rejects.toThrow(
      new RegExp(`MANIFEST.MF:5: ${name}: .*${cause}`),
    );
  });

  it.each([
    [{ "Import-Package": 'p;version="1' }, ["java.package:p 1"]],
    [{ "Require-Bundle": "b c;optional=true" }, ["osgi.bundle:b c offered"]],
    [{ "Fragment-Host": "b,c" }, ["host osgi.bundle:b"]],
    [{ "Require-Capability": 'x;filter:="(x";resolution:=optional' }, []],
    [{ "Eclipse-BundleShape": "folder", "Eclipse-SourceBundle": ";" }, []],
    [
      { "Bundle-ManifestVersion": undefined, "Bundle-Version": "one", "Import-Package": "p,p" },
      ["java.package:p", "java.package:p"],
    ],
  ])("is read as the framework reads the slip %j", async (headers, expected) => {
    expect(await requirementsOf(headers)).toEqual(expected);
  });

  it("keeps its translations beside a stray backslash", async () => {
    const files = { "OSGI-INF/l10n/bundle.properties": "name=Caf\\u00e9 in C:\\users\nhint=\\\\u" };
    expect((await bundle("a/1", { "Bundle-Name": "%name" }, files)).details.name).toBe("Café in C:\\users");
  });

  it("of several releases needs what each calls for", async () => {
    const manifest = (release) => `META-INF/versions/${release}/OSGI-INF/MANIFEST.MF`;
    const files = { [manifest(9)]: "Import-Package: a,c\n", [manifest(11)]: "Other: header\n" };
    expect(needs(await bundle("a/1", { "Multi-Release": "true", "Import-Package": "a,b" }, files))).toEqual([
      "java.package:a",
      "java.package:b if (|(!(java.release>=9))(java.release>=11))",
      "java.package:c if (&(java.release>=9)(!(java.release>=11)))",
    ]);
  });

  it("must have a symbolic name", async () => {
    await expect(unitsOf({ "META-INF/MANIFEST.MF": "Main-Class: A\n" })).rejects.toThrow(
      "no Bundle-SymbolicName",
    );
  });
});
