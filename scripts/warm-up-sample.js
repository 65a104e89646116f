// A small p2 repository that has one of most things that a release has.

const iu = "org.eclipse.equinox.p2.iu";
const type = "org.eclipse.equinox.p2.eclipse.type";
const bundles = Array.from({ length: 60 }, (_, i) => i);

const property = (name, value) => `<property name='${name}' value='${value}'/>`;
const provided = (namespace, name, inside = "") =>
  `<provided namespace='${namespace}' name='${name}' version='1.0.0'>${inside}</provided>`;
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
      provided(
        "java.package",
        `p${i % 50}`,
        `<properties>${property("java.package.directive.uses", `p${(i + 1) % 25},p${(i + 2) % 25}`)}</properties>`,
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

const onBundles = required(type, "bundle", "[1.0.0,2.0.0)", "multiple='true' greedy='false'/>");
const units = [
  ...bundles.map(bundle),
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
    [...bundles.map((i) => `b${i}`), "tooling"].map((id) =>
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
