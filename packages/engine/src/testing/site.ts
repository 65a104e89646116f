// biome-ignore-all lint/suspicious/noTemplateCurlyInString: instructions write their variables this way.
// Units whose artifacts are served from memory, and installations to put them in.
import { createHash } from "node:crypto";
import { createPlatform, createRequirement, createUnit, parseVersion, unitLabel } from "@wadkit/metadata";
import { bundleJar, jarBytes } from "../../../../testing/bundle-jar.ts";
import { defaultPhases, openProfile, perform } from "../index.ts";

export const platform = createPlatform({ os: "linux", arch: "x86_64" });

const served = new Map();
export const transport = {
  get: async (url) => (served.has(url) ? { url, bytes: served.get(url) } : undefined),
};

export function artifactOf(bytes, fields = {}) {
  const hash = createHash("sha256").update(bytes).digest("hex");
  const url = `memory:/${hash}`;
  served.set(url, bytes);
  return {
    kind: "bundle",
    url,
    size: bytes.length,
    checksums: { "sha-256": hash },
    unpack: false,
    ...fields,
  };
}

/** `unit("app/1.0.0", { configure: "markStarted(started:true)" })` */
export function unit(label, instructions = {}, fields = {}) {
  const slash = label.lastIndexOf("/");
  const list = Object.entries(instructions).map(([phase, actions]) => ({ phase, actions }));
  return createUnit({
    id: label.slice(0, slash),
    version: parseVersion(label.slice(slash + 1)),
    details: { instructions: list },
    ...fields,
  });
}

export function bundle(
  label,
  instructions = {},
  { headers = {}, files = {}, unpack = false, ...fields } = {},
) {
  const [id, version] = label.split("/");
  const jar = bundleJar({ "Bundle-SymbolicName": id, "Bundle-Version": version, ...headers }, files);
  return unit(label, instructions, { artifacts: [artifactOf(jar, { unpack })], ...fields });
}

/** A unit that unzips files into the installation, and then carries out `more`. */
export function rootFiles(label, files, more = "") {
  const where = "(source:@artifact, target:${installFolder})";
  const artifacts = [artifactOf(files instanceof Uint8Array ? files : jarBytes(files), { kind: "binary" })];
  return unit(label, { install: `unzip${where};${more}`, uninstall: `cleanupzip${where}` }, { artifacts });
}

/** A configuration unit for the bundle `host`, or for every bundle. */
export function configuration(label, instructions, host) {
  const conditions = [
    { namespace: "org.eclipse.equinox.p2.eclipse.type", name: "bundle" },
    ...(host ? [{ namespace: "osgi.bundle", name: host }] : []),
  ];
  return unit(label, instructions, {
    requires: conditions.map((fields) => createRequirement({ ...fields, role: "configures" })),
  });
}

/** Makes `units` all that is installed in a folder. A unit replaces any other version of its id. */
export async function become(folder, units, options = {}) {
  const profile = await openProfile(folder);
  const { units: present } = profile.installation;
  const differing = (these, those) =>
    these.filter((one) => !those.some((other) => unitLabel(other) === unitLabel(one)));
  const [leaving, arriving] = [differing(present, units), differing(units, present)];
  const operands = [
    ...leaving.filter(({ id }) => !arriving.some((after) => after.id === id)).map((before) => ({ before })),
    ...arriving.map((after) => ({ before: leaving.find(({ id }) => id === after.id), after })),
  ];
  return perform(profile, options.phases ?? defaultPhases, operands, { transport, ...options });
}

export const framework = (version = "3.0.0") => bundle(`org.eclipse.osgi/${version}`);
export const configurator = (version = "1.0.0") =>
  bundle(`org.eclipse.equinox.simpleconfigurator/${version}`);
export const startAt = (level) => ({
  configure: `setStartLevel(startLevel:${level});markStarted(started:true)`,
});
