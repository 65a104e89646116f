// The real p2 uses what we write.
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { formatFilter, unitLabel } from "@wadkit/metadata";
import { loadRepositories } from "@wadkit/metadata/node";
import { beforeAll, describe, expect, it } from "vitest";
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
  const releases = ["4.40", "2018-12", "galileo", "helios-milestones", "orbit", "sdk-3.5/2009-02-24"];
  const patches = ["hello1.0", "hellopatch1", "hellopatch2"].map((name) => `patches/${name}`);

  it.each([...releases.map((name) => [name]), patches].map((names) => [names.join(), names]))(
    "%s gives p2 the same plans",
    async (_, names) => {
      const originals = names.map((name) => join(corpus, "p2", name));
      const { units } = await loadRepositories(originals);
      const losses = new Losses();
      const tags = units.flatMap((unit) => losses.of(unit, (lose) => unitTag(unit, lose)) ?? []);
      expect(losses.warnings()).toEqual([]);
      const copy = folderWith({
        "content.xml": indexText("content", { title: "Copy", parts: [listTag("units", tags)] }),
      });

      const groups = units.filter(({ kind }) => kind === "awad");
      const roots = (groups.length > 0 ? groups : units).map(unitLabel).sort();
      const step = Math.ceil(roots.length / Number(process.env.WAD_ROOTS ?? 25));
      const requests = roots.filter((_, at) => at % step === 0).map((name) => ({ name, install: [name] }));
      if (names.length > 1) requests.push({ name: "patched", install: roots.slice(0, 2) });
      const plans = async (repositories) => {
        const options = "--os linux --ws gtk --arch x86_64 --no-explain --requests -".split(" ");
        const answers = await peer(
          "p2-plan",
          [...repositories.flatMap((each) => ["--repo", each]), ...options],
          JSON.stringify(requests),
        );
        return answers.map(({ name, status, add }) => ({ name, status, add }));
      };
      const expected = await plans(originals);
      expect(expected.map(({ status }) => status)).toContain("ok");
      expect(await plans([copy])).toEqual(expected);
    },
  );
});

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
      for (const field of a) if (!b.has(field)) differences.push(`${label} + ${field}`);
      for (const field of b) if (!a.has(field)) differences.push(`${label} - ${field}`);
    }
    if (process.env.PO_DUMP) writeFiles("/tmp", { "po-diff": differences.join("\n") });
    expect(reference.size).toBeGreaterThan(100);
    expect(differences.filter((line) => !understood.some((pattern) => pattern.test(line))).length).toEqual(0);
  });
});

const understood = [];

function fieldsOf({ singleton, filter, provides, requires, artifacts, details, updates }) {
  const ldap = (each) => (each ? formatFilter(each) : "");
  const {
    name,
    vendor,
    description,
    licenses,
    copyright,
    properties = {},
    instructions,
    touchpoint,
  } = details;
  const plain = {
    singleton,
    filter: filter && ldap(filter),
    updates,
    name,
    vendor,
    description,
    licenses,
    copyright,
    instructions,
    touchpoint,
    ...properties,
  };
  return new Set([
    ...Object.entries(plain).flatMap(([key, value]) =>
      value === undefined ? [] : `${key} ${JSON.stringify(value)}`,
    ),
    ...provides.flatMap(({ namespace, name, version, attributes = {}, uses }) => [
      `provides ${namespace} ${name} ${version.text}`,
      ...Object.entries(attributes).map(
        ([key, value]) =>
          `attribute ${namespace} ${name} ${key}=${[value].flat().map((each) => each.text ?? each)}`,
      ),
      ...(uses ? [`uses ${name}`] : []),
    ]),
    ...requires.map(
      (it) =>
        `requires ${it.namespace} ${it.name ?? ldap(it.match)} ${it.range.text} ${it.necessity} ${it.greedy} ${ldap(it.filter)}`,
    ),
    ...artifacts.map(
      ({ kind, size, checksums, unpack }) =>
        `artifact ${kind} ${size} ${checksums["sha-256"]} ${checksums["sha-512"]} ${unpack}`,
    ),
  ]);
}
