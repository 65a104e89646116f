import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { runs } from "../../../../../testing/fuzz.ts";
import { WadkitError } from "../../base/error.ts";
import { copyUnit } from "../../model/unit.ts";
import { readUnit } from "../update-xml/read.ts";
import { writeUnit } from "../update-xml/write.ts";
import { bundleFiles, unitsOf } from "./testing/contents.ts";

const search = runs(400, 3);

const manifest = `Bundle-SymbolicName: a;singleton:=true
Bundle-Version: 1.2.3.q
Bundle-Name: %name
Bundle-License: EPL;link="https://l.test/e"
Fragment-Host: h;bundle-version="[1,2)"
Require-Bundle: b;visibility:=reexport,
 c;resolution:=optional
Import-Package: p;q;version="[1,2)";k=v;bundle-version=1
Export-Package: r;version=1;uses:="p,q";mandatory:=k;k=v
Provide-Capability: x;x=n;version:List<Version>="1,2";n:Long=3
Require-Capability: x;filter:="(&(x=n)(version>=1))"
Bundle-RequiredExecutionEnvironment: J2SE-1.5
Eclipse-PlatformFilter: (osgi.os=linux)
Eclipse-SourceBundle: z;version=1
`;

const advice = `requires.0.namespace=n
requires.0.name=b
requires.0.range=[$version$,9)
requires.1.matchExp=providedCapabilities.exists(x | x.namespace == 'n' && x.name == 'c')
instructions.install=go(a:1);
update.id=old
units.0.id=u
units.0.version=1.0.0.$qualifier$
units.0.filter=(osgi.os=linux)
units.0.properties.0.name=k
units.0.properties.0.value=v
units.0.hostRequirements.0.namespace=n
units.0.hostRequirements.0.name=b
`;

const feature = `<feature id="f" version="1.0" os="linux"><license url="https://l.test/">%terms</license>
<requires><import plugin="p" version="1.2" match="equivalent"/><import feature="g" version="1" patch="true"/></requires>
<includes id="h" version="1" optional="true"/><plugin id="a" version="1" filter="(a=b)" unpack="true"/></feature>`;

const overrides = `<entry xmlns="http://www.w3.org/2005/Atom" xmlns:u="urn:wadkit:update:1"><content type="application/xml">
<u:wad os="linux"><u:requires id="b" version="1"/><u:remove><u:imports package="p"/></u:remove></u:wad></content></entry>`;

/** The text with a few pieces cut out or put in. */
function mutations(text) {
  const piece = fc.constantFrom("", ...'\n ,;:="\\()[]<>*%$.0-é', "\n ", ":=", "9999999999", "__proto__");
  return fc
    .array(fc.tuple(fc.nat(text.length), fc.nat(6), piece), { maxLength: 3 })
    .map((edits) =>
      edits.reduce((all, [at, cut, put]) => all.slice(0, at) + put + all.slice(at + cut), text),
    );
}

describe("a damaged file", () => {
  it.each([
    ["META-INF/MANIFEST.MF", manifest, {}],
    ["META-INF/p2.inf", advice, bundleFiles("a/1.2.3.q")],
    ["META-INF/UPDATE.XML", overrides, { "META-INF/MANIFEST.MF": manifest }],
    ["feature.xml", feature, {}],
  ])(
    "%s is refused with its place, or gives units that UPDATE.XML holds without loss",
    async (path, text, others) => {
      let accepted = 0;
      const property = fc.asyncProperty(mutations(text), async (damaged) => {
        const units = await unitsOf({ ...others, [path]: damaged }).catch((error) => {
          if (!(error instanceof WadkitError && error.location)) throw error;
          return [];
        });
        accepted += Math.sign(units.length);
        for (const unit of units) {
          const reread = await readUnit(writeUnit(unit), "file:///site/UPDATE.XML");
          expect(copyUnit(reread, { origin: unit.origin })).toEqual(unit);
        }
      });
      await fc.assert(property, search);
      expect(accepted).toBeGreaterThan(search.numRuns / 10);
    },
  );
});
