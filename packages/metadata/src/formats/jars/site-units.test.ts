import { describe, expect, it } from "vitest";
import { unitLabel } from "../../model/unit.ts";
import { completeWithin } from "./site-units.ts";
import { bundle, bundleFiles, deriveFiles, needs } from "./testing/contents.ts";

async function site(...all) {
  const derived = await Promise.all(all.map((files) => deriveFiles(files)));
  return Object.fromEntries(derived.flatMap(completeWithin(derived)).map((unit) => [unitLabel(unit), unit]));
}

const fragment = (label, range, filter) =>
  bundleFiles(label, {
    "Fragment-Host": `swt;bundle-version="${range}"`,
    ...(filter && { "Eclipse-PlatformFilter": filter }),
  });

const embedded = (payload, entry = "") => ({
  "META-INF/UPDATE.XML": `<entry xmlns="http://www.w3.org/2005/Atom" xmlns:u="urn:wadkit:update:1">${entry}
    <content type="application/xml">${payload}</content></entry>`,
});

describe("a host", () => {
  it.each([
    [{}, "swt.gtk [3.0.0,4.0.0) wanted if (osgi.ws=gtk)"],
    [{ "Eclipse-ExtensibleAPI": "true" }, "swt.gtk [3.0.0,4.0.0) if (osgi.ws=gtk)"],
  ])("can do without a fragment that may fail, unless it is empty without one: %j", async (headers, need) => {
    const part = {
      "Fragment-Host": "swt",
      "Eclipse-PlatformFilter": "(osgi.ws=gtk)",
      "Require-Bundle": "other",
    };
    const units = await site(bundleFiles("swt/3", headers), bundleFiles("swt.gtk/3", part));
    expect(needs(units["swt/3.0.0"])).toEqual([need]);
  });

  it("requires its platform fragments, and offers its other fragments and its source", async () => {
    const units = await site(
      bundleFiles("swt/3"),
      fragment("swt.gtk/3", "3", "(osgi.ws=gtk)"),
      fragment("swt.nl_de/3", "3", "(osgi.nl=de)"),
      fragment("swt.tests/1", "3"),
      fragment("swt.future/4", "4", "(osgi.ws=wpf)"),
      bundleFiles("swt.source/3", { "Eclipse-SourceBundle": 'swt;version="3.0.0"' }),
      bundleFiles("swt.source/2", { "Eclipse-SourceBundle": 'swt;version="2.0.0"' }),
    );
    expect(needs(units["swt/3.0.0"])).toEqual([
      "swt.gtk [3.0.0,4.0.0) if (osgi.ws=gtk)",
      "swt.nl_de 3.0.0 offered if (osgi.nl=de)",
      "swt.tests 1.0.0 offered",
      "swt.source [3.0.0,3.0.0] offered",
    ]);
  });

  it("moves with the fragment that was made for it, however wide the fragment's range", async () => {
    const units = await site(
      ...["3.1.0", "3.2.0"].map((version) => bundleFiles(`swt/${version}`)),
      ...["3.1.0", "3.1.1", "3.2.0"].map((version) =>
        fragment(`swt.gtk/${version}`, "[3,4)", "(osgi.ws=gtk)"),
      ),
    );
    expect(needs(units["swt/3.1.0"])).toEqual(["swt.gtk [3.1.0,4.0.0) if (osgi.ws=gtk)"]);
    expect(needs(units["swt/3.2.0"])).toEqual(["swt.gtk [3.2.0,4.0.0) if (osgi.ws=gtk)"]);
    expect(needs(units["swt.gtk/3.1.1"]).at(-1)).toBe("swt [3.0.0,3.1.0) forbidden");
    expect(needs(units["swt.gtk/3.2.0"]).at(-1)).toBe("swt [3.0.0,3.2.0) forbidden");
  });

  it("goes by the fragments' ranges where their versions are unlike its own", async () => {
    const units = await site(
      ...["3.1.0", "3.2.0"].map((version) => bundleFiles(`swt/${version}`)),
      fragment("swt.gtk/1.0", "3.1", "(osgi.ws=gtk)"),
      fragment("swt.gtk/1.1", "3.2", "(osgi.ws=gtk)"),
    );
    expect(units["swt/3.1.0"].requires[0].range.text).toBe("1.0.0");
    expect(needs(units["swt.gtk/1.1.0"]).at(-1)).toBe("swt [0.0.0,3.2.0) forbidden");
    expect(units["swt/3.2.0"].requires[0].range.text).toBe("1.1.0");
  });
});

describe("a feature that says unpack", () => {
  it("changes the shape of that version alone", async () => {
    const feature = { "feature.xml": '<feature id="f"><plugin id="a" version="2" unpack="true"/></feature>' };
    const units = await site(bundleFiles("a/1"), bundleFiles("a/2"), feature);
    expect(["a/1.0.0", "a/2.0.0"].map((label) => units[label].artifacts[0].unpack)).toEqual([false, true]);
  });
});

describe("a bundle's own UPDATE.XML", () => {
  const headers = {
    "Bundle-Name": "Old",
    "Bundle-Vendor": "Us",
    "Require-Bundle": "b,c,d",
    "Export-Package": "p,q",
  };

  it("overrides, adds and removes, and leaves the rest as computed", async () => {
    const payload = `<u:wad unpack="true"><u:requires id="b" version="2" optional="true"/><u:requires id="e" href="e/UPDATE.XML"/>
      <u:remove><u:requires id="c"/><u:exports package="q"/></u:remove></u:wad>`;
    const unit = await bundle("a/1", headers, embedded(payload, "<title>New</title>"));
    expect(needs(unit)).toEqual(["osgi.bundle:d", "osgi.bundle:b 2 offered", "e"]);
    expect(unit.requires[2].href).toBe("file:///site/e/UPDATE.XML");
    expect(unit.provides.map(({ name }) => name)).toEqual(["a", "a", "bundle", "p"]);
    expect(unit).toMatchObject({
      singleton: false,
      artifacts: [{ unpack: true }],
      details: { name: "New", vendor: "Us" },
    });
  });

  it("can remove a requirement that the neighbours would add", async () => {
    const host = bundleFiles(
      "swt/3",
      {},
      embedded('<u:wad><u:remove><u:requires id="swt.gtk"/></u:remove></u:wad>'),
    );
    expect((await site(host, fragment("swt.gtk/3", "3", "(osgi.ws=gtk)")))["swt/3.0.0"].requires).toEqual([]);
  });

  it("cannot change the id or version that the framework will see", async () => {
    const warnings = [];
    const unit = await bundle("a/1.0.1", {}, embedded('<u:wad id="a" version="1.0.0"/>'), { warnings });
    expect([unitLabel(unit), warnings[0].code]).toEqual(["a/1.0.1", "other-identity"]);
  });

  it("is refused for a misspelling, with its line", async () => {
    await expect(bundle("a/1", {}, embedded('<u:wad><u:requirse id="b"/></u:wad>'))).rejects.toThrow(
      "a.jar!/META-INF/UPDATE.XML:2",
    );
  });
});
