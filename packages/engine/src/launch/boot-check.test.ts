// The units here say nothing of what they need, like those of an old p2 site. Their manifests do.

import { unitLabel } from "@wadkit/metadata";
import { readInstallation } from "@wadkit/metadata/node";
import { createPlanner, validate } from "@wadkit/solver";
import { expect, it } from "vitest";
import { configIni, treeOf } from "../../../../testing/folder-state.ts";
import { folderWith, scratchFolder } from "../../../../testing/scratch.ts";
import { requirement } from "../../../solver/src/testing/scenario.ts";
import { applyPlan, openProfile, predictLaunch } from "../index.ts";
import { bundle, configurator, framework, platform, transport, unit } from "../testing/site.ts";

const importing = (label, header, instructions) =>
  bundle(label, instructions, { headers: { "Import-Package": header } });
const exporting = (label, header) => bundle(label, {}, { headers: { "Export-Package": header } });

async function apply(folder, offered, request, options) {
  const profile = await openProfile(folder);
  const units = [framework(), configurator(), ...offered];
  const install = [...units.slice(0, 2).map(unitLabel), ...(request.install ?? [])];
  const plan = await createPlanner({ units, installed: profile.installation, platform }).plan({
    ...request,
    install,
  });
  return applyPlan(profile, { plan, units }, { transport, ...options });
}

it.each([
  ["p", /app\/1.0.0 would not resolve:\n.*requires package p/],
  ["java.io,java.io", /app\/1.0.0 would not resolve:\n.*java.io is there twice/],
])("refuses a requested bundle that imports %s, and changes nothing", async (header, message) => {
  const folder = scratchFolder();
  await apply(folder, [], {});
  const before = treeOf(folder);
  await expect(apply(folder, [importing("app/1.0.0", header)], { install: ["app"] })).rejects.toMatchObject({
    code: "unresolved",
    message: expect.stringMatching(message),
  });
  expect(treeOf(folder)).toEqual(before);
});

it.each([
  ["what it needs goes", [], { uninstall: ["lib"] }, "app/1.0.0"],
  ["what it needs changes", [exporting("lib/2.0.0", "q")], { update: ["lib"] }, "app/1.0.0"],
])("refuses to stop a bundle that resolves: %s", async (_, offered, request, victim) => {
  const folder = scratchFolder();
  await apply(folder, [exporting("lib/1.0.0", "p"), importing("app/1.0.0", "p")], {
    install: ["app", "lib"],
  });
  await expect(apply(folder, offered, request)).rejects.toThrow(`${victim} would stop resolving`);
});

it("only warns of another bundle, until it has resolved once", async () => {
  const folder = scratchFolder();
  const suite = (version) => unit(`suite/${version}`, {}, { requires: [requirement(`part ${version}`)] });
  const { warnings } = await apply(folder, [suite("1.0.0"), importing("part/1.0.0", "p")], {
    install: ["suite"],
  });
  expect(warnings).toMatchObject([{ code: "unresolved", message: expect.stringContaining("part/1.0.0") }]);
  expect(
    (await apply(folder, [suite("2.0.0"), bundle("part/2.0.0")], { update: ["suite"] })).warnings,
  ).toEqual([]);
  await expect(
    apply(folder, [suite("3.0.0"), importing("part/3.0.0", "p")], { update: ["suite"] }),
  ).rejects.toThrow("part/3.0.0 would stop");
});

it("goes on when forced, and then status and validation see the same fault", async () => {
  const folder = scratchFolder();
  const { warnings } = await apply(
    folder,
    [importing("app/1.0.0", "p")],
    { install: ["app"] },
    { force: true },
  );
  expect(warnings).toMatchObject([{ code: "unresolved" }]);
  const { bundles } = await predictLaunch(await openProfile(folder), { platform });
  expect(bundles.filter(({ problem }) => problem)).toMatchObject([{ id: "app", state: "INSTALLED" }]);
  const installed = await readInstallation(folder, { manifests: true });
  expect((await validate({ units: [], installed, host: platform })).findings).toMatchObject([
    { rule: "uninstallable", units: ["app/1.0.0"] },
  ]);
});

const extra = "org.osgi.framework.system.packages.extra";

it.each([
  ["config.ini", { [configIni]: `${extra}=sun.nio.ch` }, {}],
  ["the launcher's .ini", { "eclipse.ini": `-vmargs\r\n-D${extra}=sun.nio.ch\r\n` }, {}],
  ["the change itself", {}, { configure: `setProgramProperty(propName:${extra},propValue:sun.nio.ch)` }],
])("counts a package that %s adds to the framework's", async (_, files, instructions) => {
  const folder = folderWith(files);
  expect(
    (await apply(folder, [importing("app/1.0.0", "sun.nio.ch", instructions)], { install: ["app"] }))
      .warnings,
  ).toEqual([]);
  expect((await predictLaunch(await openProfile(folder), { platform })).status).toBe("ok");
});
