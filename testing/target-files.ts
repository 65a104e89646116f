// Small p2 sites and the targets that name them.

const iu = "org.eclipse.equinox.p2.iu";

/**
 * A `content.xml`, from one unit on each line. A filter is `os=NAME`, and `multi` is no singleton:
 *
 *     app 2.0.0: lib [1,2); native [1,1] os=linux; import org.example 0
 */
export function siteXml(lines) {
  const filterIn = (words) =>
    words
      .flatMap((word) =>
        word.includes("=") ? [`<filter>${word.startsWith("(") ? word : `(osgi.${word})`}</filter>`] : [],
      )
      .join("");
  const units = lines
    .trim()
    .split("\n")
    .map((line) => {
      const [head, body = ""] = line.split(":");
      const [id, version, ...flags] = head.trim().split(" ");
      const requires = body
        .split(";")
        .filter((each) => each.trim())
        .map((text) => {
          const words = text.trim().split(" ");
          const namespace = words[0] === "import" ? words.shift() && "java.package" : iu;
          return `<required namespace='${namespace}' name='${words[0]}' range='${words[1]}'>${filterIn(words)}</required>`;
        });
      const kind = flags.includes("category")
        ? "category"
        : id.endsWith(".feature.group")
          ? "group"
          : undefined;
      return `<unit id='${id}' version='${version}' singleton='${!flags.includes("multi")}'>
      <properties>${kind ? `<property name='org.eclipse.equinox.p2.type.${kind}' value='true'/>` : ""}</properties>
      <provides><provided namespace='${iu}' name='${id}' version='${version}'/></provides>
      <requires>${requires.join("")}</requires>${filterIn(flags)}</unit>`;
    });
  return `<?xml version='1.0' encoding='UTF-8'?>\n<repository name='site'><units>${units.join("\n")}</units></repository>`;
}

/** A location with its repository on its first line, and each `ID` or `ID/VERSION` on a line below. */
export function unitLocation(repository, units, attributes = "") {
  const lines = units.map((unit) => {
    const [id, version = "0.0.0"] = unit.split("/");
    return `  <unit id="${id}" version="${version}"/>\n`;
  });
  return `<location type="InstallableUnit" ${attributes}><repository location="${repository}"/>\n${lines.join("")}</location>`;
}

/** Its first location starts on line 2. */
export function targetXml(locations, rest = "") {
  return `<target name="test"><locations>\n${[locations].flat().join("\n")}\n</locations>${rest}</target>\n`;
}
