// A small p2 repository that has one of most things that a release has.

const iu = "org.eclipse.equinox.p2.iu";
const type = "org.eclipse.equinox.p2.eclipse.type";
const bundles = Array.from({ length: 60 }, (_, i) => i);

const property = (name, value) => `<property name='${name}' value='${value}'/>`;
const provided = (namespace, name, inside = "", version = "1.0.0") =>
  `<provided namespace='${namespace}' name='${name}' version='${version}'>${inside}</provided>`;
const using = (names) => `<properties>${property("java.package.directive.uses", names)}</properties>`;
const required = (namespace, name, range, more = "/>") =>
  `<required namespace='${namespace}' name='${name}' range='${range}' ${more}`;
const unit = (id, provides, requires, rest = "", properties = "") => `<unit id='${id}' version='1.0.0'>
  <update id='${id}' range='[0.0.0,1.0.0)'/>
  <properties>${property("org.eclipse.equinox.p2.name", "%name")}${property("df_LT.name", "A name")}${properties}</properties>
  <provides>${provided(iu, id)}${provides.join("")}</provides>
  <requires>${requires.join("")}</requires>${rest}
</unit>`;
const onLinux = "<filter>(&amp;(osgi.os=linux)(|(osgi.ws=gtk)(!(osgi.arch=x86))))</filter>";
const artifact = (i) => `<artifact classifier='osgi.bundle' id='b${i}' version='1.0.0'`;

const bundle = (i) =>
  unit(
    `b${i}`,
    [
      provided("osgi.bundle", `b${i}`),
      provided("java.package", `p${i % 50}`, using(`p${(i + 1) % 25},p${(i + 2) % 25}`)),
      provided(
        "osgi.identity",
        `b${i}`,
        "<properties><property name='n' value='1' type='Version'/></properties>",
      ),
      provided(type, "bundle"),
      i === 59 ? provided("osgi.fragment", "b0") : "",
    ],
    [
      required("osgi.bundle", `b${(i + 1) % 20}`, "[1.0.0,2.0.0)"),
      required("java.package", `p${(i + 3) % 25}`, "0.0.0"),
      required("java.package", `q${i}`, "0.0.0", "optional='true' greedy='false'/>"),
      "<requiredProperties namespace='osgi.ee' match='(&amp;(osgi.ee=JavaSE)(version=1.0.0))'/>",
    ],
    `${i === 59 ? onLinux : ""}<artifacts>${artifact(i)}/></artifacts>`,
  );

/** The first wiring of these has a conflict over a package, and the second has none. */
const rewired = [
  unit("old", [provided("java.package", "twice")], []),
  unit("new", [provided("java.package", "twice", "", "2.0.0")], []),
  unit(
    "user",
    [provided("java.package", "user", using("twice"))],
    [required("java.package", "twice", "[1.0.0,2.0.0)")],
  ),
  unit(
    "both",
    [],
    [
      required("java.package", "twice", "0.0.0"),
      required("java.package", "user", "0.0.0"),
      required("osgi.bundle", "b0", "0.0.0"),
    ],
  ),
];

const query = `<required match='providedCapabilities.exists(x | x.name == $0 &amp;&amp; x.namespace == $1)' matchParameters='["b1", "osgi.bundle"]' min='0' max='1' greedy='true'/>`;

const onBundles = required(type, "bundle", "[1.0.0,2.0.0)", "multiple='true' greedy='false'/>");
const units = [
  ...bundles.map(bundle),
  ...rewired,
  unit("b1", [], []).replaceAll("1.0.0'", "0.9.0.q'"),
  unit("broken", [], [required(iu, "absent", "0.0.0"), query]),
  unit("windows", [], [], "<filter>(osgi.os=win32)</filter>"),
  unit("a.jre.javase", [provided("osgi.ee", "JavaSE"), provided("java.package", "p1")], []),
  unit(
    "tooling",
    [],
    [onBundles],
    `<hostRequirements>${onBundles}</hostRequirements><touchpoint id='null' version='0.0.0'/>
    <touchpointData><instructions><instruction key='configure'>setStartLevel(startLevel:4);</instruction></instructions></touchpointData>`,
  ),
  unit(
    "suite",
    [],
    [...bundles.map((i) => `b${i}`), "tooling", "old", "new", "both"].map((id) =>
      required(iu, id, "[1.0.0,1.0.0]", id === "b59" ? `>${onLinux}</required>` : "/>"),
    ),
    "<licenses><license uri='%url'>Free &amp; open&#xA;to all</license></licenses>",
    property("org.eclipse.equinox.p2.type.group", "true"),
  ),
];

const rule =
  // biome-ignore lint/suspicious/noTemplateCurlyInString: these are p2's own variables
  "<rule filter='(classifier=osgi.bundle)' output='${repoUrl}/plugins/${id}_${version}.jar'/>";
const listed = (i) =>
  `${artifact(i)}><properties>${property("download.size", 9)}${property("download.checksum.sha-256", "0".repeat(64))}</properties></artifact>`;

export const sampleIndexes = {
  content: `<?xml version='1.0' encoding='UTF-8'?><repository><units>${units.join("")}</units></repository>`,
  artifacts: `<repository><mappings>${rule}</mappings><artifacts>${bundles.map(listed).join("")}</artifacts></repository>`,
};
