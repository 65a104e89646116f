// What the cache holds for each format.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { folderWith, scratchFolder } from "../../../../testing/scratch.ts";
import { CompiledUnit } from "../compiled/compiled-index.ts";
import { traits } from "../compiled/traits.ts";
import { content } from "../formats/p2/testing/site.ts";
import { writeCwad } from "../formats/update-xml/write.ts";
import { copyUnit } from "../model/unit.ts";
import { imageFormat } from "../syntax/xml/cache/image-file.ts";
import { imagesWritten } from "./image-cache.ts";
import { loadRepositories } from "./load.ts";

const numbers = Array.from({ length: 100 }, (_, i) => i);

const attribute = (name, value, type = "String") =>
  `<attribute name="${name}" value="${value}" type="${type}"/>`;
const resource = (id, body = "") => `<resource>
  <capability namespace="osgi.identity">${attribute("osgi.identity", id)}${attribute("type", "osgi.bundle")}</capability>
  <capability namespace="osgi.content">${attribute("url", `jars/${id}.jar`)}</capability>
  <capability namespace="osgi.wiring.package">${attribute("osgi.wiring.package", `${id}.é`)}<directive name="uses" value="q"/></capability>
  ${body}</resource>`;
const onHost = `<requirement namespace="osgi.wiring.host"><directive name="filter" value="(osgi.wiring.host=b0)"/></requirement>`;
const osgiIndex = (...more) =>
  `<repository xmlns="http://www.osgi.org/xmlns/repository/v1.0.0">${[...numbers.map((i) => resource(`b${i}`, i === 7 ? onHost : "")), ...more].join("\n")}</repository>`;

const p2Unit = (i) => `<unit id='u${i}' version='1.0.${i}'>
  <provides>
    <provided namespace='java.package' name='p${i}' version='1.0.0'>
      <properties><property name='java.package.directive.uses' value='q'/></properties>
    </provided>
    ${i === 7 ? "<provided namespace='osgi.fragment' name='u0' version='1.0.0'/>" : ""}
  </provides>
  <requires><required namespace='osgi.bundle' name='u0' range='0.0.0'><description>d</description></required></requires>
  ${i === 8 ? "<hostRequirements><required namespace='osgi.bundle' name='u1' range='0.0.0'/></hostRequirements>" : ""}
  ${i === 9 ? "<metaRequirements><required namespace='n' name='m' range='0.0.0'/></metaRequirements>" : ""}
</unit>`;
const p2Index = content(numbers.map(p2Unit).join(""));

async function loadTwice(location, cache = scratchFolder(), between = () => {}) {
  const first = await loadRepositories([location], { cache });
  await imagesWritten();
  between();
  return [first, await loadRepositories([location], { cache })];
}

describe("an OSGi index", () => {
  it("is a compiled index the second time, with the same units and warnings", async () => {
    const [first, second] = await loadTwice(folderWith({ "index.xml": osgiIndex("<resource/>") }));
    expect(second.units.every((unit) => unit instanceof CompiledUnit)).toBe(true);
    expect(second.units.map((unit) => ({ ...unit }))).toEqual(first.units);
    expect(second.warnings).toEqual(first.warnings);
    expect(first.warnings).toHaveLength(1);
    expect(second.units.filter((unit) => unit.has(traits.fragment)).map(({ id }) => id)).toEqual(["b7"]);
    expect(second.units[0].index.find("java.package", "b3.é").map(({ unit }) => unit.id)).toEqual(["b3"]);
  });

  it("takes its links from where it now is", async () => {
    const cache = scratchFolder();
    await loadTwice(folderWith({ "index.xml": osgiIndex() }), cache);
    const moved = folderWith({ "moved/index.xml": osgiIndex() });
    const { units } = await loadRepositories([join(moved, "moved")], { cache });
    expect(units[0].artifacts[0].url).toMatch(/\/moved\/jars\/b0\.jar$/);
  });

  it("is read again where it refers to another, which may have changed", async () => {
    const folder = folderWith({
      "index.xml": osgiIndex('<referral url="more.xml"/>'),
      "more.xml": osgiIndex(),
    });
    const change = () => writeFileSync(join(folder, "more.xml"), osgiIndex(resource("new")));
    const [, second] = await loadTwice(folder, scratchFolder(), change);
    expect(second.units.at(-1).id).toBe("new");
  });

  it("keeps a number that JSON cannot hold", async () => {
    const huge = `<capability namespace="n">${attribute("size", "9".repeat(400), "Long")}</capability>`;
    const [first, second] = await loadTwice(folderWith({ "index.xml": osgiIndex(resource("huge", huge)) }));
    expect(second.units.at(-1).provides.at(-1).attributes.size).toBe(Number.POSITIVE_INFINITY);
    expect(second.units).toEqual(first.units);
  });
});

it("gives a p2 unit's requirements their roles, by its traits", async () => {
  const [, { units }] = await loadTwice(folderWith({ "content.xml": p2Index }));
  expect([6, 7, 8, 9].map((i) => units[i].requires.map(({ role }) => role))).toEqual([
    [undefined],
    ["host"],
    [undefined, "configures"],
    [undefined, "installer"],
  ]);
});

// An image that an older Wadkit made must not serve one that would compile the file otherwise. So where this fails,
// raise imageFormat before you note the new digests.
it("changes only with imageFormat", async () => {
  const { units } = await loadRepositories([folderWith({ "content.xml": p2Index })]);
  const cwad = writeCwad({ id: "i", title: "t", units: units.map((unit) => copyUnit(unit)) });
  const files = { "content.xml": p2Index, "UPDATE.XML": cwad, "index.xml": osgiIndex() };
  const digests = [];
  for (const [name, text] of Object.entries(files)) {
    const [cache, url] = [scratchFolder(), `http://site.test/${name}`];
    const transport = {
      get: async (asked) => (asked === url ? { url, bytes: Buffer.from(text) } : undefined),
    };
    await loadRepositories([url], { cache, transport });
    await imagesWritten();
    const [image] = readdirSync(join(cache, "images"));
    digests.push(
      createHash("sha256")
        .update(readFileSync(join(cache, "images", image)))
        .digest("hex")
        .slice(0, 8),
    );
  }
  expect({ [imageFormat]: digests.join(" ") }).toEqual({ 5: "52a947cd a1ee7cf7 d7141cbe" });
});
