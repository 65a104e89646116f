// biome-ignore-all lint/suspicious/noTemplateCurlyInString: instructions write their variables this way.
// The real p2, at work on an installation.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { jarBytes } from "./bundle-jar.ts";
import { peer } from "./peer.ts";
import { writeFiles } from "./scratch.ts";

export const newProfile = [
  ...["-profile", "Sample", "-p2.os", "linux", "-p2.ws", "gtk", "-p2.arch", "x86_64"],
  ...["-profileProperties", "org.eclipse.update.install.features=true"],
];

/** Gives the director's answer. With `inside`, it is the p2 that the installation holds. */
export async function tryDirector(
  { app, repositories = [], pool = app, inside = false, more = [] },
  ...args
) {
  const from = repositories.length > 0 ? ["-repository", repositories.map((it) => `file:${it}`).join()] : [];
  const [answer] = await (inside
    ? peer("p2-app", ["--inside", app, "director", ...from, ...args])
    : peer("p2-director", [...from, "-destination", app, "-bundlepool", pool, ...more, ...args]));
  return answer;
}

export async function director(where, ...args) {
  const answer = await tryDirector(where, ...args);
  expect(answer.status, JSON.stringify([args, answer])).toBe("ok");
  return answer;
}

export async function p2Roots(where) {
  const { output } = await director({ ...where, repositories: [] }, "-listInstalledRoots");
  return output.filter((line) => /^\S+\/\S+$/.test(line)).sort();
}

/** The folder of the installation's only profile. */
export function profileFolder(app) {
  const registry = join(app, "p2/org.eclipse.equinox.p2.engine/profileRegistry");
  return join(registry, readdirSync(registry)[0]);
}

/** The paths of its states, oldest first. */
export function p2States(app) {
  const names = readdirSync(profileFolder(app)).filter((name) => name.endsWith(".profile.gz"));
  return names.sort().map((name) => join(profileFolder(app), name));
}

/** A repository of `sample.tools` 1.0.0 and 2.0.0, which unzips two files, copies its zip, and sets -Xmx. */
export function writeToolsSite(folder) {
  const versions = ["1.0.0", "2.0.0"];
  const key = (version) => `<artifact classifier='binary' id='sample.tools' version='${version}'/>`;
  const zip = "(source:@artifact,target:${installFolder}/tools)";
  const copy = "(source:@artifact,target:${installFolder}/tools.zip,overwrite:true)";
  const eclipse = "org.eclipse.equinox.p2.touchpoint.eclipse";
  const heap = (version) => `(jvmArg:-Xmx${version[0]}g)`;
  const unit = (version) => `<unit id='sample.tools' version='${version}'>
    <update id='sample.tools' range='[0.0.0,${version})' severity='0'/>
    <provides><provided namespace='org.eclipse.equinox.p2.iu' name='sample.tools' version='${version}'/></provides>
    <artifacts>${key(version)}</artifacts><touchpoint id='org.eclipse.equinox.p2.native' version='1.0.0'/>
    <touchpointData><instructions><instruction key='install'>unzip${zip};copy${copy};${eclipse}.addJvmArg${heap(version)}</instruction>
    <instruction key='uninstall'>cleanupcopy${copy};cleanupzip${zip};${eclipse}.removeJvmArg${heap(version)}</instruction></instructions></touchpointData></unit>`;
  const index = (
    kind,
    type,
    body,
  ) => `<?xml version='1.0' encoding='UTF-8'?><?${kind}Repository version='1.1.0'?>
    <repository name='Tools' type='org.eclipse.equinox.${type}' version='1'>${body}</repository>`;
  const rule = "<rule filter='(classifier=binary)' output='${repoUrl}/binary/${id}_${version}'/>";
  return writeFiles(folder, {
    "content.xml": index(
      "metadata",
      "internal.p2.metadata.repository.LocalMetadataRepository",
      `<units>${versions.map(unit).join("")}</units>`,
    ),
    "artifacts.xml": index(
      "artifact",
      "p2.artifact.repository.simpleRepository",
      `<mappings>${rule}</mappings><artifacts>${versions.map(key).join("")}</artifacts>`,
    ),
    ...Object.fromEntries(
      versions.map((version) => [
        `binary/sample.tools_${version}`,
        jarBytes({ "bin/run": version, [`bin/${version}.txt`]: "" }),
      ]),
    ),
  });
}
