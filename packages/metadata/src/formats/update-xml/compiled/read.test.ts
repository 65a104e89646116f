// A large cwad is compiled, and a small one is read element by element. No caller may be able to tell.
import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { runs, textFrom } from "../../../../../../testing/fuzz.ts";
import { scratchFolder } from "../../../../../../testing/scratch.ts";
import { defaultLimits } from "../../../base/limits.ts";
import { CompiledUnit } from "../../../compiled/compiled-index.ts";
import { visitPointerTopics } from "../../../compiled/topics.ts";
import { traits } from "../../../compiled/traits.ts";
import { load, origin } from "../../../load/testing/site.ts";
import { copyUnit, isCategory } from "../../../model/unit.ts";
import { diskImageCache } from "../../../node/image-cache.ts";
import { Scanner } from "../../../syntax/xml/scanner/scanner.ts";
import { readUpdateXml } from "../read.ts";
import { arbitraryUnit } from "../testing/arbitrary-unit.ts";
import { writeCwad } from "../write.ts";
import { readLargeDocument } from "./read.ts";

const url = `${origin}site/UPDATE.XML`;
const heading = "<id>i</id><title>t</title><updated>2020-01-01T00:00:00Z</updated>";
/** With no line ends in it, so that each element has one line however equal ones are counted. */
const feed = (entries, more = "") =>
  `<feed xmlns="http://www.w3.org/2005/Atom" xmlns:u="urn:wadkit:update:1" xmlns:x="urn:x-wadkit:update-additions:1">${heading}<author><name>A</name></author>${more}${entries.join("")}</feed>`;
const entry = (id, body = "", atom = "", attributes = "") =>
  `<entry>${heading}${atom}<content type="application/xml"><u:wad id="${id}" version="1.0" ${attributes}>${body}</u:wad></content></entry>`;
const pointer = (src, lists, index = "") =>
  `<entry>${heading}<summary>s</summary><content type="application/atom+xml" src="${src}"/><u:lists>${lists}</u:lists><u:index>${index}</u:index></entry>`;
const padding = `<!--${" ".repeat(40_000)}-->`;

const compile = (text, more) =>
  readLargeDocument({ bytes: new TextEncoder().encode(text), url }, { limits: defaultLimits, ...more });
const asData = (document) => ({
  ...document,
  units: document.units.map((unit) => copyUnit(unit)),
  pointers: document.pointers.map((each) => ({ ...each })),
});

/** Gives how many units were routine. */
async function expectAlike(text) {
  const outcome = (reading) => reading.then(asData, ({ code, message }) => ({ code, message }));
  const large = compile(text);
  const expected = await outcome(readUpdateXml(text, url));
  expect(await outcome(large.then((read) => read?.document ?? readUpdateXml(text, url)))).toEqual(expected);
  const { index } = (await large.catch(() => undefined))?.routine ?? {};
  for (const unit of index?.units ?? []) {
    const { details, provides } = unit;
    const truths = {
      uses: provides.some(({ uses }) => uses),
      packages: provides.some(({ namespace }) => namespace === "java.package"),
      category: isCategory(unit),
      fragment: unit.requires.some(({ role }) => role === "host"),
      configures: unit.requires.some(({ role }) => role === "configures"),
      instructions: details.instructions ?? details.touchpoint,
      releaseNotes: details.releaseNotes,
    };
    expect(Object.keys(truths).filter((name) => truths[name] && !unit.has(traits[name]))).toEqual([]);
    expect(unit.has(traits.licenses)).toBe(details.licenses !== undefined);
    for (const capability of provides) {
      expect(index.find(capability.namespace, capability.name)).toContainEqual({ unit, capability });
      expect(index.providedIn(unit.row, capability.namespace)).toContainEqual(capability);
    }
  }
  return index?.units.length ?? 0;
}

it("reads whatever can be written as the ordinary reader does", async () => {
  const plainer = arbitraryUnit.map((unit) =>
    copyUnit(unit, { replaces: [], patch: undefined, unsupported: [], details: {} }),
  );
  let routine = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(fc.oneof(arbitraryUnit, plainer), { maxLength: 4 }), async (units) => {
      routine += await expectAlike(writeCwad({ id: "i", title: "t", units }).replace(/>\n\s*</g, "><"));
    }),
    runs(200),
  );
  expect(routine).toBeGreaterThan(10);
});

it("gives the same units, warnings and errors for what people type", async () => {
  const some = (...choices) => fc.array(fc.constantFrom(...choices), { maxLength: 2 });
  const attributes = (...choices) => some(...choices).map((all) => [...new Set(all)].join(" "));
  const requirement = fc
    .tuple(
      fc.constantFrom("requires", "imports", "member", "host", "conflicts", "configures"),
      fc.constantFrom(
        "id='a'",
        "id='a'",
        "id=' b '",
        "package='p'",
        "namespace='n'",
        "namespace='n' name='m'",
        "name='m' namespace='n'",
        "id=''",
        "id='a' name='m'",
        "id='a' package='p'",
        "",
      ),
      attributes(
        "version='1.2'",
        "version='[1,2)'",
        "version='^1'",
        "version=''",
        "range='1'",
        "optional='true'",
        "optional='false'",
        "wanted='true'",
        "greedy='false'",
        "greedy='0'",
        "bundle='true'",
        "bundle='false'",
        "x:partial='true'",
        "os='linux'",
        "filter='(a=b'",
        "match='(a=b)'",
        "href='x.xml'",
        "role='reexport'",
        "role='host'",
        "role='Configures'",
        "multiple='true'",
        "verison='1'",
      ),
    )
    .map(([tag, target, rest]) => `<u:${tag} ${target} ${rest}/>`);
  const part = fc.oneof(
    requirement,
    fc.constantFrom(
      "<u:exports package='p' version='1' uses='q, r'/>",
      "<u:exports package='p' uses='' x:uses='q'/>",
      "<u:exports name='p'/>",
      "<u:exports package=' p ' x:uses='q'/>",
      "<u:exports package=' p ' xml:space='preserve'/>",
      "<u:exports package='p'><u:attribute name='java.package' value='o'/></u:exports>",
      "<u:provides namespace=' n ' name='m'><u:attribute name='k' value=''/></u:provides>",
      "<u:requires bundle='true' id='a' version='1'/>",
      "<u:provides namespace='osgi.bundle' name='a'/>",
      "<u:provides namespace='n' name='m'><u:attribute name='k' value='1' type='number'/></u:provides>",
      "<u:provides namespace='n' name='m'><u:attribute name='n' value='o'/></u:provides>",
      "<u:provides namespace='n' name='m'>stray</u:provides>",
      "<u:property name='org.eclipse.equinox.p2.type.category' value='true'/>",
      "<u:instructions phase='install'>ln()</u:instructions>",
      "<u:replaces id='z'/>",
      "stray",
      " ",
    ),
  );
  const atom = some(
    "<link rel='enclosure' href='a.jar' length='3'/>",
    "<link rel='enclosure' href='../a b.jar' u:md5='0'/>",
    `<link rel='enclosure' href='https://u:p@h.test/a.jar' u:sha1='${"a".repeat(40)}'/>`,
    "<link rel='enclosure' href='file:///a.jar'/>",
    "<link rel='enclosure' href='http://[/'/>",
    "<link rel='license' href='l'/>",
    "<link href='page'/>",
    "<link rel='enclosre' href='a'/>",
    "<u:license>Free</u:license>",
    "<u:release-notes href='n'/>",
    "<u:artifact length='1'/>",
    "<category scheme='urn:wadkit:channel' term='beta'/>",
    "<category term='tools'/>",
    "<summary type='html'>&lt;b>x&lt;/b></summary>",
    "<updated>soon</updated>",
    "<content src='a.xml'/>",
  );
  const unit = fc
    .tuple(
      fc.constantFrom("a", "b"),
      fc.array(part, { maxLength: 2 }),
      atom,
      attributes(
        "singleton='false'",
        "bundle='false'",
        "unpack='true'",
        "os='win32'",
        "touchpoint='t'",
        "x:updates='[1,2)'",
        "x:hides-id='true'",
        "scheme='semver'",
      ),
    )
    .map(([id, parts, atoms, more]) => entry(id, parts.join(""), atoms.join(""), more));
  const entries = fc.array(
    fc.oneof(
      unit,
      unit,
      unit,
      fc.constantFrom(pointer("p.xml", "a b%20c"), "<entry><title>News</title></entry>"),
    ),
    { maxLength: 2 },
  );
  const shared = fc.constantFrom(
    "",
    "<category scheme='urn:wadkit:channel' term='nightly'/>",
    "<rights>Ours</rights>",
  );
  let routine = 0;
  await fc.assert(
    fc.asyncProperty(entries, shared, async (all, more) => {
      routine += await expectAlike(feed(all, more));
    }),
    runs(1500),
  );
  expect(routine).toBeGreaterThan(100);
});

it("gives callers units that a spread copies", async () => {
  const text = feed([entry("a", "<u:requires id='b'/>", "<link rel='enclosure' href='a.jar'/>")]);
  const [[small], [large]] = await Promise.all(
    [text, text + padding].map(async (each) => (await load({ "UPDATE.XML": each })).units),
  );
  expect(large).toBeInstanceOf(CompiledUnit);
  expect([{ ...large }, structuredClone(large), JSON.parse(JSON.stringify(large))]).toEqual([
    small,
    small,
    JSON.parse(JSON.stringify(small)),
  ]);
});

it("lists the names behind a pointer as the ordinary reader has them", () => {
  const names = textFrom(
    "a",
    "b.c",
    ".jre",
    "+",
    " ",
    ",",
    "\n",
    "\r\n",
    "\t",
    "%20",
    "%",
    "&amp;",
    "&#32;",
    "é",
    "\u00a0",
    "<![CDATA[x&y]]>",
    "<!---->",
  );
  return fc.assert(
    fc.asyncProperty(names, names, names, async (lists, provided, replaced) => {
      const index = `<u:provided namespace=' n '>${provided}</u:provided><u:replaced>${replaced}</u:replaced>`;
      const { document, routine } = await compile(feed([pointer("p.xml", lists, index)]));
      const expected = [];
      visitPointerTopics(document.pointers[0], (space, topic) => expected.push(`${space} ${topic}`));
      const { spaces, listed } = routine.listing;
      expect(Array.from(spaces, (space, i) => `${space} ${listed[4 * i]}`).sort()).toEqual(expected.sort());
    }),
    runs(200),
  );
});

it("fetches only what a request leads to, through compiled pointers and units", async () => {
  const documents = {
    "UPDATE.XML": feed([
      pointer("app.xml", "app other"),
      pointer("lib.xml", "lib", "<u:provided namespace='java.package'>p</u:provided>"),
      pointer("host.xml", "host"),
      pointer("service.xml", "service", "<u:provided namespace='osgi.service'>s</u:provided>"),
      pointer("next.xml", "next", "<u:replaced>app</u:replaced>"),
      pointer("java.xml", "a.jre.javase"),
      pointer("idle.xml", "idle"),
    ]),
    "app.xml": feed([entry("app", "<u:imports package='p'/>"), entry("other", "<u:requires id='idle'/>")]),
    "lib.xml": feed([
      entry(
        "lib",
        "<u:exports package='p'/><u:host id='host'/><u:requires namespace='osgi.service' match='(a=b)'/>",
      ),
    ]),
    ...Object.fromEntries(["host", "service", "next", "java"].map((id) => [`${id}.xml`, feed([entry(id)])])),
  };
  const padded = Object.fromEntries(Object.entries(documents).map(([name, text]) => [name, text + padding]));
  for (const site of [documents, padded])
    expect((await load(site, { needed: ["app"] })).asked).toEqual(Object.keys(documents).sort());
});

it("is not scanned again once cached, and takes its links from where it now is", async () => {
  const cache = diskImageCache(scratchFolder());
  const bytes = new TextEncoder().encode(
    feed([entry("a", "", "<link rel='enclosure' href='a.jar'/>"), entry("b", "<u:replaces id='a'/>")]) +
      padding,
  );
  await readLargeDocument({ bytes, url }, { limits: defaultLimits, cache });
  const moved = `${origin}moved/UPDATE.XML`;
  const expected = asData(await readUpdateXml(bytes, moved));
  const scans = vi.spyOn(Scanner.prototype, "finish");
  expect(
    asData((await readLargeDocument({ bytes, url: moved }, { limits: defaultLimits, cache })).document),
  ).toEqual(expected);
  expect(scans).not.toHaveBeenCalled();
  scans.mockRestore();
});

it("does not let a copy that was compiled from disk name local files from a server", async () => {
  const options = { limits: defaultLimits, cache: diskImageCache(scratchFolder()) };
  const bytes = new TextEncoder().encode(
    feed([entry("a", "", "<link rel='enclosure' href='file:///a.jar'/>")]) + padding,
  );
  await readLargeDocument({ bytes, url: "file:///site/UPDATE.XML" }, options);
  await expect(readLargeDocument({ bytes, url }, options)).rejects.toMatchObject({ code: "refused" });
});
