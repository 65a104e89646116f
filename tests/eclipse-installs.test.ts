// The real p2 uses what we write.
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { formatFilter, unitLabel } from "@wadkit/metadata";
import { loadRepositories } from "@wadkit/metadata/node";
import { beforeAll, describe, expect, it } from "vitest";
import { likeness } from "../bench/agreement.ts";
import { indexText } from "../packages/metadata/src/formats/p2/write/index-files.ts";
import { Losses } from "../packages/metadata/src/formats/p2/write/losses.ts";
import { unitTag } from "../packages/metadata/src/formats/p2/write/unit.ts";
import { listTag } from "../packages/metadata/src/formats/p2/write/values.ts";
import { jarBytes, writeBundle } from "../testing/bundle-jar.ts";
import { corpus, debianBundles, lacksCorpus, lacksPeers } from "../testing/outside.ts";
import { peer } from "../testing/peer.ts";
import { folderWith, scratchFolder, writeFiles } from "../testing/scratch.ts";
import { serveFolder } from "../testing/server.ts";
import { wad } from "../testing/wad.ts";

const sweep = { tags: ["sweep"] };

async function succeeds(...args) {
  const { code, stderr } = await wad(args);
  expect(code, stderr).toBe(0);
}

describe.skipIf(lacksPeers())("p2's director", sweep, () => {
  const sample = join(scratchFolder(), "sample");
  beforeAll(() => peer("sample-product", [sample]));

  async function director(app, repository, ...args) {
    const at = ["-repository", repository, "-destination", app, "-bundlepool", app, "-profile", "Sample"];
    const [answer] = await peer("p2-director", [...at, ...args]);
    expect(answer).toMatchObject({ status: "ok" });
  }

  async function installProduct(repository) {
    const app = join(scratchFolder(), "app");
    const platform =
      "-p2.os linux -p2.ws gtk -p2.arch x86_64 -profileProperties org.eclipse.update.install.features=true";
    await director(app, repository, "-installIU", "sample.product/1.0.0", "-roaming", ...platform.split(" "));
    return app;
  }

  async function booted(app, prefix) {
    const [{ status, bundles }] = await peer("equinox-boot", [app]);
    expect(status).toBe("ok");
    return bundles
      .filter(({ id }) => id.startsWith(prefix))
      .map(({ id, version, state }) => `${id}/${version} ${state}`)
      .sort();
  }

  it("installs, updates and uninstalls a feature from our composite of published sites", async () => {
    const root = scratchFolder();
    const { url } = await serveFolder(root);
    async function release(version) {
      const folder = join(root, version);
      const files = { "META-INF/p2.inf": "instructions.configure=markStarted(started:true);" };
      writeBundle(
        folder,
        `ours.core/${version}`,
        { "Import-Package": "sample.api", "Bundle-RequiredExecutionEnvironment": "JavaSE-11" },
        { files },
      );
      writeBundle(folder, `ours.core.linux/${version}`, {
        "Fragment-Host": "ours.core",
        "Eclipse-PlatformFilter": "(osgi.os=linux)",
      });
      writeBundle(join(folder, "more plug-ins"), `ours.data/${version}`, {}, { unpacked: true });
      const plugins = ["core", "data"]
        .map((name) => `<plugin id="ours.${name}" version="${version}"/>`)
        .join("");
      const feature = `<feature id="ours" version="${version}"><license url="https://example.org/a b">Free</license>${plugins}</feature>`;
      writeFiles(folder, { "features/ours.jar": jarBytes({ "feature.xml": feature }) });
      await succeeds("publish", folder, "--p2");
      await succeeds("collect", "--add", folder, "--p2", "--out", root);
    }
    const running = (version) => [
      `ours.core.linux/${version} RESOLVED`,
      `ours.core/${version} ACTIVE`,
      `ours.data/${version} RESOLVED`,
    ];
    const app = await installProduct(`file:${sample}/repo`);

    await release("1.0.0");
    await director(app, url, "-installIU", "ours.feature.group");
    expect(await booted(app, "ours")).toEqual(running("1.0.0"));
    expect(readdirSync(join(app, "features/ours_1.0.0"))).toEqual(["feature.xml"]);
    await release("2.0.0");
    await director(app, url, "-uninstallIU", "ours.feature.group", "-installIU", "ours.feature.group/2.0.0");
    expect(await booted(app, "ours")).toEqual(running("2.0.0"));
    await director(app, url, "-uninstallIU", "ours.feature.group");
    expect(await booted(app, "ours")).toEqual([]);
  });

  it.each(["copy", "copy.zip"])("installs the product from our mirror of it in %s", async (name) => {
    const into = join(scratchFolder(), name);
    const { url } = await serveFolder(join(sample, "repo"));
    await succeeds(
      "mirror",
      "--repo",
      url,
      "--install",
      "sample.product/1.0.0",
      "--platform",
      "linux/gtk/x86_64",
      "--into",
      into,
    );
    const app = await installProduct(name === "copy" ? `file:${into}` : `jar:file:${into}!/`);
    expect(await booted(app, "sample")).toEqual([
      "sample.core.linux/1.0.0 RESOLVED",
      "sample.core/1.0.0 ACTIVE",
      "sample.folder/1.0.0 RESOLVED",
    ]);
    expect((await loadRepositories([into])).units.map(unitLabel)).not.toContain("sample.core/2.0.0");
  });
});

describe.skipIf(lacksPeers() || lacksCorpus())("a release that is read and written again", sweep, () => {
  const releases = ["4.40", "2018-12", "galileo", "helios-milestones", "orbit"];
  const patches = ["patches/hello1.0", "patches/hellopatch1", "patches/hellopatch2", "sdk-3.5/2009-02-24"];

  it.each([...releases.map((name) => [name]), patches].map((names) => [names.join(), names]))(
    "%s gives p2 the same plans",
    async (_, names) => {
      const originals = names.map((name) => join(corpus, "p2", name));
      const { units } = await loadRepositories(originals);
      const copy = written(units);

      const groups = units.filter(({ kind }) => kind === "awad");
      const roots = (groups.length > 0 ? groups : units).map(unitLabel).sort();
      const step = Math.ceil(roots.length / 12);
      const requests = roots.filter((_, at) => at % step === 0).map((name) => ({ name, install: [name] }));
      for (const name of roots.filter((root) => root.startsWith("hellopatch")))
        requests.push({ name, install: ["hellofeature.feature.group", name] });
      const ask = (repositories, option, input) => {
        const options = `--os linux --ws gtk --arch x86_64 ${option} -`.split(" ");
        return peer(
          "p2-plan",
          [...repositories.flatMap((each) => ["--repo", each]), ...options],
          JSON.stringify(input),
        );
      };
      const expected = await ask(originals, "--no-explain --requests", requests);
      const actual = await ask([copy], "--no-explain --requests", requests);
      const outline = ({ name, status, add }) => [name, status, add.length];
      expect(expected.map(({ status }) => status)).toContain("ok");
      expect(actual.map(outline)).toEqual(expected.map(outline));

      // Among providers that cost the same, p2's choice is arbitrary.
      const ties = actual.filter(({ add }, at) => add.join() !== expected[at].add.join());
      expect(ties.length).toBeLessThanOrEqual(requests.length / 4);
      expect(actual.filter(({ add }, at) => likeness(add, expected[at].add) === "different")).toEqual([]);
      const verdicts = ties.length > 0 ? await ask(originals, "--verify", ties) : [];
      expect(verdicts.flatMap(({ problems }) => problems)).toEqual([]);
    },
  );

  it.each(releases)("%s has the same units", async (name) => {
    const { units } = await loadRepositories([join(corpus, "p2", name)]);
    const again = (await loadRepositories([written(units)])).units;
    const differing = units.filter((unit, at) => !isDeepStrictEqual(fieldsOf(unit), fieldsOf(again[at])));
    expect(differing.slice(0, 2).map((unit) => fieldsOf(again[units.indexOf(unit)]))).toEqual(
      differing.slice(0, 2).map(fieldsOf),
    );
  });
});

function written(units) {
  const losses = new Losses();
  const tags = units.flatMap((unit) => losses.of(unit, (lose) => unitTag(unit, lose)) ?? []);
  expect(losses.warnings()).toEqual([]);
  return folderWith({
    "content.xml": indexText("content", { title: "Copy", parts: [listTag("units", tags)] }),
  });
}

describe.skipIf(lacksPeers())("Debian's bundles", sweep, () => {
  it("have the metadata that p2's publisher gives them, but for the documented differences", async () => {
    const [ours, theirs] = [scratchFolder(), scratchFolder()];
    cpSync(debianBundles, ours, { recursive: true, dereference: true });
    await peer("p2-publish", ["--out", theirs, ours]);
    await succeeds("publish", ours, "--p2");
    const read = async (location) =>
      new Map((await loadRepositories([location])).units.map((unit) => [unitLabel(unit), unit]));
    const [mine, reference] = [await read(join(ours, "p2.index")), await read(theirs)];
    const differences = [];
    for (const [label, unit] of reference) {
      const [a, b] = [fieldsOf(mine.get(label)), fieldsOf(unit)];
      const [{ size, checksums }] = mine.get(label).artifacts;
      expect(unit.artifacts[0]).toMatchObject({ size, checksums });
      for (const field of a) if (!b.has(field)) differences.push(`${label} + ${field}`);
      for (const field of b) if (!a.has(field)) differences.push(`${label} - ${field}`);
    }
    expect(reference.size).toBeGreaterThan(100);
    expect(differences.filter((line) => !understood.some((pattern) => pattern.test(line)))).toEqual([]);
  });
});

/** Each is a row of the table in docs/publishing.md. `+` is only in ours, and `-` only in p2's. */
const understood = [
  /^\S+ \+ (uses|attribute java.package) /,
  /^\S+ \+ requires wad \S+\.source .* \(org.eclipse.update.install.sources=true\)$/,
  /^\S+ \+ requires wad \S+ \S+ (offered false $|wanted true \(osgi.ws=)/,
  /^\S+ - (org.eclipse.equinox.p2.bundle.localization|provides org.eclipse.equinox.p2.localization df_LT) /,
  /^\S+ - (org.eclipse.equinox.p2.contact|requires osgi.service) /,
  /^\S+ \+ (copyright|Eclipse-ExtensibleAPI) /,
  /^\S+ [+-] org.eclipse.equinox.p2.doc.url "http:..www.eclipse.org.?"$/,
  /^org.eclipse.osgi\/\S+ [+-] requires osgi.ee .*JavaSE\/compact1/,
];

function fieldsOf(unit) {
  const ldap = (filter) => (filter ? formatFilter(filter) : "");
  const bounds = ({ interval: { min, includesMin, max, includesMax } }) =>
    [includesMin, min.text, max?.text, includesMax].join();
  const needed = (it) =>
    `${it.namespace} ${it.name ?? ldap(it.match)} ${bounds(it.range)} ${it.necessity} ${it.greedy} ${ldap(it.filter)}`;
  const { kind, singleton, hidesId, updates, patch, details } = unit;
  const { properties, ...described } = { ...details };
  const plain = {
    kind,
    singleton,
    hidesId,
    filter: ldap(unit.filter),
    updates: updates && bounds(updates),
    ...described,
    ...properties,
  };
  return new Set([
    ...Object.entries(plain).flatMap(([key, value]) =>
      value === undefined ? [] : `${key} ${JSON.stringify(value)}`,
    ),
    ...unit.provides.flatMap(({ namespace, name: given, version, attributes = {}, uses }) => {
      // A service has no name, so each publisher makes one up.
      const name = namespace === "osgi.service" ? "" : given;
      const text = (value) => [value].flat().map((each) => each.text ?? each);
      return [
        `provides ${namespace} ${name} ${version.text}`,
        ...Object.entries(attributes).map(
          ([key, value]) => `attribute ${namespace} ${name} ${key}=${text(value)}`,
        ),
        ...(uses ? [`uses ${name} ${uses}`] : []),
      ];
    }),
    ...unit.requires.map(
      (it) => `requires ${needed(it)}${it.role && it.role !== "member" ? ` ${it.role}` : ""}`,
    ),
    ...unit.replaces.map(({ id, range }) => `replaces ${id} ${bounds(range)}`),
    ...(patch?.scope ?? []).map((scope) => `patches ${scope.map(needed)}`),
    ...(patch?.changes ?? []).map(({ from, to }) => `changes ${from && needed(from)} to ${to && needed(to)}`),
    ...unit.artifacts.map(({ kind, key, unpack }) => `artifact ${kind} ${key} ${unpack}`),
  ]);
}
