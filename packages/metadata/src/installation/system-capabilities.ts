import { WadkitError } from "../base/error.ts";
import { type Disk, namesIn } from "../io/disk.ts";
import type { Installation } from "../model/installation.ts";
import type { Capability } from "../model/requirement.ts";
import { openEclipseFolder } from "./eclipse-folder.ts";

/**
 * What an installation's configuration adds to the framework's own exports and capabilities. A `-D` in the
 * launcher's .ini outranks config.ini. `coming` gives the settings that a change is about to make.
 */
export async function readSystemCapabilities(
  disk: Disk,
  path: string,
  coming: (key: string) => string | undefined = () => undefined,
): Promise<Pick<Installation, "systemCapabilities">> {
  const { home, configuration, settings } = await openEclipseFolder(disk, path);
  const launchers = await launcherFiles(disk, home);
  const found: Capability[] = [];
  for (const kind of ["packages", "capabilities"] as const) {
    const key = `org.osgi.framework.system.${kind}.extra`;
    const defined = launchers.flatMap(({ file, lines }) =>
      lines
        .filter((line) => line.startsWith(`-D${key}=`))
        .map((line) => ({ file, value: line.slice(key.length + 3) })),
    );
    const { file = disk.join(configuration, "config.ini"), value = settings.get(key) } = defined.at(-1) ?? {};
    const text = (coming(key) ?? value)?.trim();
    if (!text) continue;
    const { systemCapabilities } = await import("../formats/bundle/capabilities.ts");
    try {
      found.push(...systemCapabilities(kind, text));
    } catch (error) {
      if (!(error instanceof WadkitError)) throw error;
      throw new WadkitError(error.code, `${key}: ${error.reason}`, { url: disk.toUrl(file) });
    }
  }
  return found.length > 0 ? { systemCapabilities: found } : {};
}

async function launcherFiles(disk: Disk, home: string): Promise<{ file: string; lines: string[] }[]> {
  const names = (await namesIn(disk, home).catch((): string[] => [])).filter((name) => /\.ini$/i.test(name));
  return Promise.all(
    names.map(async (name) => {
      const file = disk.join(home, name);
      const text = new TextDecoder().decode(await disk.read(file).catch(() => undefined));
      return { file, lines: text.split(/[\r\n]+/).map((line) => line.trim()) };
    }),
  );
}
