import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { beforeEach, describe, expect, it } from "vitest";
import { writeBundle } from "../../../../testing/bundle-jar.ts";
import { corpus, lacksCorpus } from "../../../../testing/outside.ts";
import { awkwardFolder, writeFiles } from "../../../../testing/scratch.ts";
import type { Warning } from "../base/error.ts";
import { properties, unit } from "../formats/p2/testing/site.ts";
import { unitLabel } from "../model/unit.ts";
import { readInstallation } from "../node/load.ts";

let home = "";
beforeEach(() => {
  home = awkwardFolder();
});

const p2 = "org.eclipse.equinox.p2";
const registry = `p2/${p2}.engine/profileRegistry`;
const bundlesInfo = "configuration/org.eclipse.equinox.simpleconfigurator/bundles.info";
const profile = (units: string, more = ""): string =>
  `<profile id='P'><units>${units}</units>${more}</profile>`;
const labels = async (path = ""): Promise<string[]> =>
  (await readInstallation(join(home, path))).units.map(unitLabel);

it("reads a profile's roots and platform, whatever the file is called", async () => {
  const note = (id: string, key: string, value: string): string =>
    `<iuProperties id='${id}' version='1.0'>${properties({ [`${p2}.${key}`]: value })}</iuProperties>`;
  const rule = "internal.inclusion.rules";
  const notes =
    note("a", rule, "STRICT") +
    note("b", rule, "OPTIONAL") +
    note("c", "type.root", "true") +
    note("d", "type.lock", "3") +
    note("gone", rule, "STRICT");
  const settings = properties({
    [`${p2}.environments`]: "osgi.os=win32, osgi.nl=de",
    [`${p2}.cache`]: "C:/eclipse",
    edition: "pro",
  });
  writeFiles(home, {
    "attachment.txt": profile(
      ["a", "b", "c", "d"].map((id) => unit(id)).join(""),
      `${settings}<iusProperties>${notes}</iusProperties>`,
    ),
  });
  const { roots, platform } = await readInstallation(join(home, "attachment.txt"));
  expect(roots).toEqual([{ unit: "a/1.0.0" }, { unit: "b/1.0.0", optional: true }, { unit: "c/1.0.0" }]);
  expect(platform).toEqual({
    "osgi.os": "win32",
    "osgi.nl": "de",
    edition: "pro",
    "org.eclipse.update.install.features": "false",
  });
});

it.each(["", "Eclipse.app/Contents/Eclipse/"])(
  "takes the newest state of the profile in use, in the layout %j",
  async (inner) => {
    writeFiles(join(home, inner), {
      "configuration/config.ini":
        "eclipse.p2.data.area=@config.dir/../p2/\neclipse.p2.profile=C\\:mine \nOSGi.OS='Linux' # checked",
      [`${registry}/C%58;mine.profile/999.profile`]: profile(unit("old")),
      [`${registry}/C%58;mine.profile/1000.profile.gz`]: gzipSync(profile(unit("new"))),
      [`${registry}/other.profile/2000.profile`]: profile(unit("other")),
      [bundlesInfo]: "listed,1.0.0,listed.jar,4,false",
    });
    expect(await labels()).toEqual(["new/1.0.0"]);
    expect((await readInstallation(home)).platform).toMatchObject({ "osgi.os": "linux" });
    expect(await labels(`${inner}${registry}/other.profile`)).toEqual(["other/1.0.0"]);
  },
);

it("does not guess between profiles", async () => {
  writeFiles(home, {
    [`${registry}/a.profile/1.profile`]: profile(""),
    [`${registry}/b.profile/1.profile`]: profile(""),
  });
  await expect(labels()).rejects.toThrow("name one: a.profile, b.profile");
});

it.each(["", bundlesInfo])(
  "reads the JARs that bundles.info lists, where they exist, given %j",
  async (path) => {
    writeBundle(join(home, "plugins"), "a/1.0.0", { "Require-Bundle": "b" });
    writeFiles(home, {
      "plugins/broken.jar": "no zip",
      [bundlesInfo]: [
        "a,1.0.0,file:plugins\\a_1.0.0.jar",
        "b,1.0.0,gone.jar",
        "b,2.0.0,gone.jar",
        "c,1.0.0,plugins/broken.jar",
      ]
        .map((line) => `${line},4,false\n`)
        .join(""),
    });
    const warnings: Warning[] = [];
    const { units, roots } = await readInstallation(join(home, path), {
      onWarning: (warning) => warnings.push(warning),
    });
    expect(units).toMatchObject([
      { id: "a", requires: [{ name: "b" }] },
      { id: "b", singleton: false, provides: [{ namespace: "osgi.bundle", name: "b" }] },
      { id: "b", singleton: false },
      { id: "c", singleton: true },
    ]);
    expect(roots).toBeUndefined();
    expect(warnings.map(({ code }) => code)).toEqual(["bundles-absent", "bundle-unreadable"]);
  },
);

it("reads a folder of JARs, and only plugins where there is such a folder", async () => {
  writeBundle(join(home, "plugins"), "a/1.0.0");
  writeBundle(join(home, "jre"), "runtime/1.0.0");
  expect(await labels()).toEqual(["a/1.0.0"]);
  expect(await labels("jre")).toEqual(["runtime/1.0.0"]);
});

it("reads a cwad and what it points at", async () => {
  const atom = "xmlns='http://www.w3.org/2005/Atom' xmlns:u='urn:wadkit:update:1'";
  writeFiles(home, {
    "UPDATE.XML": `<feed ${atom}><entry><content type='application/atom+xml' src='a.xml'/></entry></feed>`,
    "a.xml": `<entry ${atom}><content type='application/xml'><u:wad id='a' version='1.0.0'/></content></entry>`,
  });
  expect(await labels()).toEqual(["a/1.0.0"]);
});

it("says when there is nothing at the path", async () => {
  await expect(labels("absent")).rejects.toMatchObject({ code: "not-found" });
});

describe.skipIf(lacksCorpus())("a real profile", () => {
  it("gives its units, roots and platform", async () => {
    const { units, roots, platform } = await readInstallation(`${corpus}/p2/sdk-3.6/installed.profile.gz`);
    expect(units).toHaveLength(476);
    expect(roots?.map((root) => root.unit)).toContainEqual(expect.stringMatching(/^org.eclipse.sdk.ide\//));
    expect(platform).toMatchObject({ "osgi.os": "macosx", "org.eclipse.update.install.features": "true" });
  });
});
