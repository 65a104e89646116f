// Installs the packages in empty folders, in every way that users do. All packing happens in copies of the
// checkout, since packing rebuilds it.
import { execFile } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { publint } from "publint";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { checkout } from "../testing/outside.ts";
import { copyOfCheckout, scratchFolder } from "../testing/scratch.ts";

const libraries = ["metadata", "solver", "engine"];
const site = join(checkout, "examples/update-manager/demo/site");
const pnpm = ["exec", "--yes", "--package=pnpm@10.34.10", "--", "pnpm"];

/** Requests for our names, from npm's log and from a server that stands in for our scope's registry. */
const lookups = [];
const registry = createServer((request, response) => {
  lookups.push(request.url);
  response.writeHead(404).end();
});
beforeAll(() => new Promise((listening) => registry.listen(0, "127.0.0.1", listening)));
afterAll(() => void registry.close());
afterEach(() => expect(lookups.splice(0)).toEqual([]));

async function run(cwd, command, ...args) {
  // `npm run` describes this checkout to its children, and puts the checkout's tools on their PATH.
  const isOurs = ([name]) => /^npm_(package|lifecycle|config_local_prefix)|^NODE_ENV$/.test(name);
  const env = {
    ...Object.fromEntries(Object.entries(process.env).filter((entry) => !isOurs(entry))),
    PATH: process.env.PATH.split(":")
      .filter((folder) => !folder.endsWith("node_modules/.bin"))
      .join(":"),
    "npm_config_@wadkit:registry": `http://127.0.0.1:${registry.address().port}/`,
    npm_config_audit: "false",
    npm_config_loglevel: "http",
    npm_config_prefer_offline: "true",
    WAD_CACHE: scratchFolder(),
  };
  const { stdout, stderr } = await promisify(execFile)(command, args, { cwd, env, maxBuffer: 2 ** 26 }).catch(
    (error) => Promise.reject(new Error(`${error.message}\n${error.stdout}`)),
  );
  lookups.push(...(stderr.match(/^npm http .* https?:\S*\/(@?wadkit|wad\b).*/gm) ?? []));
  return stdout;
}

async function install(...specs) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  await run(folder, "npm", "install", ...specs);
  return folder;
}

async function pack(folder, manager = []) {
  const into = scratchFolder();
  await run(folder, "npm", ...manager, "pack", "--pack-destination", into);
  return join(into, readdirSync(into)[0]);
}

async function expectToPlan(folder) {
  const request = ["--repo", site, "--install", "com.example.charts", "--channel", "stable", "--json"];
  const plan = JSON.parse(await run(folder, "npx", "--no", "--", "wad", "plan", ...request));
  expect(plan.units).toContain("com.example.charts/2.1.0");
  const program = `import { openPlanner } from "wadkit";
    const planner = await openPlanner({ locations: [${JSON.stringify(site)}] });
    console.log((await planner.plan({ install: ["com.example.charts"], channel: "stable" })).units.join());`;
  expect(await run(folder, process.execPath, "--input-type=module", "--eval", program)).toBe(
    `${plan.units}\n`,
  );
}

async function lint(tarball) {
  const { messages } = await publint({ pack: { tarball: new Uint8Array(readFileSync(tarball)).buffer } });
  return messages;
}

async function expectSound(tarball) {
  expect(await lint(tarball)).toEqual([]);
  const read = (name) => run(".", "tar", "-xOf", tarball, `package/${name}`);
  expect(await read("LICENSE")).toBe(readFileSync(join(checkout, "LICENSE"), "utf8"));
  expect(await read("README.md")).toMatch(/^# .*wadkit/i);
}

test("npm installs the command from a git URL", async () => {
  const repository = copyOfCheckout();
  const git = (...args) =>
    run(repository, "git", "-c", "user.name=Test", "-c", "user.email=test@example.com", ...args);
  await git("init");
  await git("add", "--all");
  await git("commit", "--no-gpg-sign", "--message", "All");
  await expectToPlan(await install(`git+${pathToFileURL(repository)}`));
});

describe("a fresh clone", () => {
  const clone = copyOfCheckout();

  test("packs the command at its root", async () => {
    const tarball = await pack(clone);
    await expectToPlan(await install(tarball));
    expect(await lint(tarball)).toEqual([]);
  });

  test("packs the command alone", async () => {
    const tarball = await pack(join(clone, "packages/cli"));
    await expectToPlan(await install(tarball));
    await expectSound(tarball);
  });

  test("starts and tests after a plain npm install", async () => {
    await run(clone, "npm", "install");
    expect(await run(clone, "npm", "start")).toMatch(/\d+ to (install|update)/);
    expect(await run(clone, "npm", "test", "--", "model/version.test")).toMatch(/\d+ passed/);
  });
});

describe.each([
  ["npm", []],
  ["pnpm", pnpm],
])("the libraries, packed by %s in a fresh clone", (_, manager) => {
  const tarballs = {};
  beforeAll(async () => {
    const clone = copyOfCheckout();
    for (const name of libraries) tarballs[name] = await pack(join(clone, "packages", name), manager);
  });

  test.each(libraries)("%s passes publint, and has a licence and a README", (name) =>
    expectSound(tarballs[name]),
  );

  test("serve a TypeScript program that type-checks and runs", async () => {
    const folder = await install(...Object.values(tarballs), "@types/node@20");
    cpSync(join(checkout, "testing/consumer"), folder, { recursive: true });
    await run(folder, process.execPath, join(checkout, "node_modules/typescript/bin/tsc"));
    expect(await run(folder, process.execPath, "program.js", site)).toBe("ok ok not-found function\n");
  });

  // npm fetches even an optional peer by name, so our packages name each other only in `peerDependenciesMeta`.
  test("ask no registry for each other, even when one is left out", async () => {
    const folder = await install(tarballs.solver, tarballs.engine);
    expect(existsSync(join(folder, "node_modules/@wadkit/solver/dist/index.js"))).toBe(true);
  });
});

test("the lockfile names no registry", () => {
  expect(readFileSync(join(checkout, "pnpm-lock.yaml"), "utf8")).not.toMatch(/tarball:|https?:\/\/\S*\.tgz/);
});
