// Wadkit and the real p2 change one installation.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { basename, join } from "node:path";
import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { defaultPhases, openProfile, perform } from "../packages/engine/src/index.ts";
import { unit } from "../packages/engine/src/testing/site.ts";
import { writeBundle } from "../testing/bundle-jar.ts";
import {
  director,
  newProfile,
  p2Roots,
  p2States,
  profileFolder,
  tryDirector,
  writeToolsSite,
} from "../testing/director.ts";
import { boot, configurator, copyDebian, framework } from "../testing/equinox.ts";
import { bootView, configIni, copyOf, textAt, treeOf } from "../testing/folder-state.ts";
import { runs } from "../testing/fuzz.ts";
import { checkout, lacksPeers } from "../testing/outside.ts";
import { peer } from "../testing/peer.ts";
import { folderWith, scratchFolder } from "../testing/scratch.ts";
import { wad } from "../testing/wad.ts";

const [sample, withP2] = [join(scratchFolder(), "sample"), join(scratchFolder(), "with-p2")];
const tools = writeToolsSite(scratchFolder());
const repositories = [join(sample, "repo"), tools];
const long = { timeout: 1_200_000 };

async function succeeds(...args) {
  const result = await wad([...args, "--json"]);
  expect(result.code, `${args.join(" ")}\n${result.stdout}${result.stderr}`).toBe(0);
  return result.json();
}

const apply = ({ app, repositories }, ...request) =>
  succeeds("apply", "--into", app, "--repo", ...repositories, ...request);
const labelsOf = (roots) =>
  Object.entries(roots)
    .flatMap(([name, version]) => (version ? `sample.${name}/${version}` : []))
    .sort();
const sampleBundles = async (app) => {
  const { status, problems, bundles } = await boot(app);
  expect(status, problems.join()).toBe("ok");
  return bundles.flatMap(({ id, version, state }) =>
    /^sample\./.test(id) ? `${id}/${version} ${state}` : [],
  );
};

/** p2, Wadkit, Equinox and the files must all tell of these versions of the product, the extra and the tools. */
async function expectInstalled(where, roots, story = "") {
  const { app } = where;
  const { product, extra, tools } = roots;
  const [listed, bundles] = await Promise.all([p2Roots(where), sampleBundles(app)]);
  const status = await succeeds("status", "--into", app);
  const features = textAt(app, "configuration/org.eclipse.update/platform.xml");
  expect(
    {
      p2: listed,
      wadkit: status.roots.map((root) => root.unit).sort(),
      bundles: bundles.sort(),
      launcher: textAt(app, "eclipse.ini")
        .match(/^-[DX].*/gm)
        .sort(),
      greeting: /^sample.greeting=(.*)/m.exec(textAt(app, configIni))?.[1],
      sources: textAt(app, "configuration/org.eclipse.equinox.source/source.info").match(
        /^sample[^,]*,[^,]*/gm,
      ),
      features: features.match(/features\/sample[^/]*/g),
      notes: readdirSync(app).filter((name) => name.startsWith("notes-")),
      tools: Object.keys(treeOf(join(app, "tools"))).filter((path) => !path.endsWith("/")),
      // After a move, p2 leaves a copy behind, even one that it made itself.
      copy: where.isMoved ? tools : textAt(app, "tools.zip")?.match(/\d\.0\.0/)[0],
    },
    story,
  ).toEqual({
    p2: labelsOf(roots),
    wadkit: labelsOf(roots),
    bundles: [
      "sample.core.linux/1.0.0 RESOLVED",
      `sample.core/${product} ACTIVE`,
      ...(extra ? ["sample.extra/1.0.0 RESOLVED"] : []),
      "sample.folder/1.0.0 RESOLVED",
    ],
    launcher: [`-Dsample.version=${product}`, ...(tools ? [`-Xmx${tools[0]}g`] : [])],
    greeting: `hello ${product}`,
    sources: [`sample.core.source,${product}`],
    features: [`features/sample.feature_${product}`],
    notes: [`notes-${product}`],
    tools: tools ? [`bin/${tools}.txt`, "bin/run"] : [],
    copy: tools,
  });
}

async function productByP2(fields = {}, ...args) {
  const where = { app: join(scratchFolder(), "app"), repositories, ...fields };
  await director(where, "-installIU", "sample.product/1.0.0", ...newProfile, ...args);
  return where;
}

/** The two take turns, at each kind of move `rounds` times, in a seeded order. */
async function takeTurns(start, { seed, rounds, moves }) {
  const all = Array.from({ length: rounds }, () => moves).flat();
  const order = fc.shuffledSubarray(all, { minLength: all.length });
  const draw = fc.tuple(order, order, fc.infiniteStream(fc.noBias(fc.nat(1000))));
  const [[ours, theirs, picks]] = fc.sample(draw, { ...runs(1, seed), numRuns: 1 });
  const pick = (list) => list[picks.next().value % list.length];
  const versions = {
    product: ["1.0.0", "2.0.0"],
    extra: [undefined, "1.0.0"],
    tools: [undefined, "1.0.0", "2.0.0"],
  };
  let [where, roots] = [start, { product: "1.0.0", extra: undefined, tools: undefined }];
  const [past, story] = [[], []];
  const remember = (state) =>
    past.push({
      roots,
      state,
      app: where.app,
      stamp: Number.parseInt(basename(p2States(where.app).at(-1)), 10),
    });
  remember(existsSync(join(where.app, ".wad")) ? 1 : undefined);

  for (const [actor, move] of ours.flatMap((each, i) => [
    ["wad", each],
    ["p2", theirs[i]],
  ])) {
    // p2 cannot revert across a move, not even to a state of its own.
    const others = past.filter(
      (then) =>
        labelsOf(then.roots).join() !== labelsOf(roots).join() &&
        (actor === "p2" ? then.app === where.app : then.state),
    );
    let state: number | undefined;
    if (move === "move") {
      const app = join(scratchFolder(), "moved");
      renameSync(where.app, app);
      where = { ...where, app, isMoved: true };
    }
    if (move === "revert" && others.length > 0) {
      const then = pick(others);
      if (actor === "wad")
        ({ state } = await succeeds("revert", "--into", where.app, "--to", `${then.state}`));
      else await director(where, "-revert", `${then.stamp}`);
      roots = then.roots;
    } else {
      const name = move in versions ? move : "tools";
      const [id, from] = [`sample.${name}`, roots[name]];
      const to = pick(versions[name].filter((version) => version !== from));
      if (actor === "wad")
        ({ state } = await apply(
          where,
          ...(to ? ["--install", `${id}/${to}`, "--allow-downgrade"] : ["--uninstall", id]),
        ));
      else
        await director(
          where,
          ...(from ? ["-uninstallIU", id] : []),
          ...(to ? ["-installIU", `${id}/${to}`] : []),
        );
      roots = { ...roots, [name]: to };
    }
    story.push(`${actor} ${move}: ${labelsOf(roots)}`);
    remember(state);
    await expectInstalled(where, roots, story.join("\n"));
  }
  await succeeds("gc", "--into", where.app);
  await expectInstalled(where, roots, "after gc");
}

describe.skipIf(lacksPeers())("an installation that p2 shares", { tags: ["sweep"] }, () => {
  beforeAll(() => peer("sample-product", [sample]));
  const moves = ["product", "extra", "tools", "revert"];

  it("takes turns, in a folder that p2 made and that roams", long, async () => {
    await takeTurns(await productByP2({}, "-roaming"), { seed: 1, rounds: 2, moves: [...moves, "move"] });
  });

  it("takes turns, with the pool outside", long, async () => {
    await takeTurns(await productByP2({ pool: scratchFolder() }), { seed: 2, rounds: 1, moves });
  });

  it("takes turns with the p2 inside a product that Wadkit installed", long, async () => {
    await peer("sample-product", ["--with-p2", withP2]);
    const where = {
      app: join(scratchFolder(), "app"),
      repositories: [join(withP2, "repo"), tools],
      inside: true,
    };
    await apply(where, "--install", "sample.product/1.0.0");
    await takeTurns(where, { seed: 3, rounds: 1, moves });
  });

  it("with --p2, lets p2 install and uninstall where no product and no Java was installed", async () => {
    const site = copyDebian(scratchFolder(), [framework, configurator]);
    const needs = {
      "Import-Package": "javax.xml.parsers",
      "Bundle-RequiredExecutionEnvironment": "JavaSE-11",
    };
    writeBundle(site, "sample.plain/1.0.0", needs);
    const where = { app: join(scratchFolder(), "app"), repositories };
    await apply({ ...where, repositories: [site] }, "--install", framework, configurator, "--java", "17");
    await apply({ ...where, repositories: [site] }, "--install", "sample.plain", "--p2");
    await director(where, "-installIU", "sample.extra");
    expect(await sampleBundles(where.app)).toEqual(
      ["core/2.0.0", "extra/1.0.0", "plain/1.0.0"].map((name) => `sample.${name} RESOLVED`),
    );
    await director(where, "-uninstallIU", "sample.plain");
    const { roots } = await apply(where, "--uninstall", "sample.extra");
    expect(roots.map((root) => root.unit).sort()).toEqual(await p2Roots(where));
    expect([roots.length, await sampleBundles(where.app)]).toEqual([2, []]);
  });

  it("keeps what another profile uses of its pool", async () => {
    const shared = ["-shared", scratchFolder()];
    const first = await productByP2({ more: shared });
    const second = { ...first, app: join(scratchFolder(), "app"), pool: first.app };
    await director(second, "-installIU", "sample.product/1.0.0", ...newProfile.with(1, "Second"));
    await apply(first, "--update-all");
    await succeeds("gc", "--into", first.app);
    await expectInstalled(first, { product: "2.0.0" });
    await expectInstalled(second, { product: "1.0.0" });
  });

  it("is a macOS application", async () => {
    const app = join(scratchFolder(), "Sample.app");
    const mac = [
      "-profile",
      "Sample",
      "-p2.os",
      "macosx",
      "-p2.ws",
      "cocoa",
      "-p2.arch",
      "x86_64",
      "-roaming",
    ];
    await director(
      { app, pool: join(app, "Contents/Eclipse"), repositories },
      "-installIU",
      "sample.tools/1.0.0",
      ...mac,
    );
    await apply({ app, repositories }, "--update-all");
    const where = { app: join(app, "Contents/Eclipse"), repositories, more: ["-profile", "Sample"] };
    expect([await p2Roots(where), textAt(where.app, "tools/bin/run")]).toEqual([
      ["sample.tools/2.0.0"],
      "2.0.0",
    ]);
    await director(where, "-uninstallIU", "sample.tools");
    expect((await succeeds("status", "--into", app)).units).toEqual([]);
    expect(textAt(where.app, "tools/bin/run")).toBeUndefined();
  });

  it("locks p2 out, and is locked out by Java", async () => {
    const where = await productByP2();
    const answers = [];
    const intrude = async () => void answers.push(await tryDirector(where, "-installIU", "sample.extra"));
    const operands = [{ after: unit("slow/1.0.0", { install: "intrude()" }) }];
    const touchpoints = [{ id: "test", actions: { intrude } }];
    await perform(await openProfile(where.app), defaultPhases, operands, { touchpoints });
    const [answer] = answers;
    expect([answer.status, JSON.stringify(answer)]).toEqual(["error", expect.stringContaining("in use")]);
    expect(await p2Roots(where)).toEqual(["sample.product/1.0.0", "slow/1.0.0"]);

    const source = folderWith({
      "Hold.java": `class Hold { public static void main(String[] args) throws Exception {
        try (var file = new java.io.RandomAccessFile(args[0], "rw")) {
          file.getChannel().lock(0, 1, false); System.out.println(); System.in.read(); } } }`,
    });
    const holder = spawn("java", [join(source, "Hold.java"), join(profileFolder(where.app), ".lock")]);
    onTestFinished(() => holder.stdin.end());
    await once(holder.stdout, "data");
    const refused = await wad(["apply", "--into", where.app, "--uninstall", "slow", "--json"]);
    expect([refused.code, refused.json().error.code]).toEqual([1, "busy"]);
  });

  it(
    "lists the old roots or the new after a kill at any file operation, and p2 carries on",
    long,
    async () => {
      const start = await productByP2({}, "-roaming");
      const killed = async (at) => {
        const app = copyOf(start.app);
        const env = {
          NODE_OPTIONS: `--import ${join(checkout, "testing/file-faults.js")}`,
          FAULT_AT: `${at}`,
        };
        const { stderr } = await wad(["apply", "--into", app, "--repo", repositories[0], "--update-all"], {
          env,
        });
        return { app, stderr };
      };
      const count = Number(/operations: (\d+)/.exec((await killed(0)).stderr)[1]);
      // Java is asked once about each distinct thing that p2 and Equinox would read.
      const seen = new Map();
      for (let at = 1; at <= count; at++) {
        const { app } = await killed(at);
        const states = p2States(app).map((path) =>
          gunzipSync(readFileSync(path))
            .toString()
            .replace(/timestamp=.\d+/, "")
            .replaceAll(app, ""),
        );
        const view = JSON.stringify([
          bootView(app, ["artifacts.xml", "eclipse.ini"]),
          states.at(-1),
          states.length,
          Object.values(treeOf(app, { skip: [".wad"] })).some((content) => content.startsWith("->")),
          readdirSync(join(app, "plugins")).length > readdirSync(join(start.app, "plugins")).length + 1,
        ]);
        if (seen.has(view)) continue;
        const where = { app, repositories };
        const [roots, bundles] = await Promise.all([p2Roots(where), sampleBundles(app)]);
        const [, version] = roots[0].split("/");
        expect([roots.length, bundles], `kill ${at}`).toEqual([
          1,
          expect.arrayContaining([`sample.core/${version} ACTIVE`]),
        ]);
        seen.set(view, version);
        // p2 goes for the very JARs that our recovery would otherwise remove.
        const product = version === "1.0.0" ? "2.0.0" : "1.0.0";
        await director(where, "-uninstallIU", "sample.product", "-installIU", `sample.product/${product}`);
        await succeeds("history", "--into", app);
        await expectInstalled(where, { product }, `kill ${at}`);
      }
      expect(new Set(seen.values())).toEqual(new Set(["1.0.0", "2.0.0"]));
    },
  );
});
