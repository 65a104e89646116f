// The 229 bundles of Eclipse 4.40's platform, as their manifests alone, laid out as an installation.

import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const configurator = "org.eclipse.equinox.simpleconfigurator";

/** `without` is the id of a bundle to leave out. */
export function layOutPlatform(corpus: string, folder: string, without?: string): string {
  execFileSync("tar", ["-xzf", join(corpus, "p2/4.40/platform-manifests.tar.gz"), "-C", folder]);
  const find = (id: string): string =>
    readdirSync(join(folder, "plugins")).find((name) => name.startsWith(`${id}_`)) ?? id;
  if (without) rmSync(join(folder, "plugins", find(without)), { recursive: true });
  const lines = readdirSync(join(folder, "plugins")).map((name) => {
    const [, id, version] = /^(.+)_(\d+\.\d+\.\d.*)$/.exec(name) ?? [];
    const start = id === "org.eclipse.osgi" ? "-1,true" : id === configurator ? "1,true" : "4,false";
    return `${id},${version},plugins/${name}/,${start}\n`;
  });
  mkdirSync(join(folder, "configuration", configurator), { recursive: true });
  writeFileSync(join(folder, "configuration", configurator, "bundles.info"), `#version=1\n${lines.join("")}`);
  const settings = [
    `osgi.framework=file:plugins/${find("org.eclipse.osgi")}`,
    `osgi.bundles=reference:file:${find(configurator)}@1:start`,
    `${configurator}.configUrl=file:${configurator}/bundles.info`,
  ];
  writeFileSync(join(folder, "configuration/config.ini"), settings.join("\n"));
  return folder;
}
