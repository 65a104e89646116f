import type { Disk, DiskEntry } from "../io/disk.ts";
import { childElements, parseXml, textOf } from "../syntax/xml/document.ts";

/** How far above a target its workspace is looked for, unless the top of a checkout comes first. */
const mostLevels = 5;

/**
 * The folder that `${project_loc:/NAME}` stands for. It is the nearest of that name among those that hold
 * the target and their children. Failing that, it is the nearest holder in which `rest` exists, since a
 * checkout's folder need not have the project's name.
 */
export async function findProject(
  disk: Disk,
  start: string,
  name: string,
  rest: string,
): Promise<string | undefined> {
  const holders = [start];
  for (let last = start; holders.length < mostLevels && !disk.kindAt(disk.join(last, ".git")); ) {
    if (disk.dirname(last) === last) break;
    last = disk.dirname(last);
    holders.push(last);
  }
  if (name === "") return start;
  for (const holder of holders) if (await isProject(disk, holder, name)) return holder;
  for (const holder of holders) {
    const entries = await disk.list(holder).catch((): DiskEntry[] => []);
    for (const entry of entries.filter(({ kind }) => kind === "folder")) {
      const child = disk.join(holder, entry.name);
      if (await isProject(disk, child, name)) return child;
      if (disk.kindAt(disk.join(child, name)) === "folder" && disk.kindAt(disk.join(holder, "pom.xml")))
        return disk.join(child, name);
    }
  }
  return /\w/.test(rest) ? holders.find((holder) => disk.kindAt(disk.join(holder, rest))) : undefined;
}

/** A project goes by the name of its folder, by that in its `.project`, or by its POM's name or artifactId. */
async function isProject(disk: Disk, folder: string, name: string): Promise<boolean> {
  if (disk.basename(folder) === name) return true;
  for (const file of [".project", "pom.xml"].map((each) => disk.join(folder, each))) {
    if (disk.kindAt(file) !== "file") continue;
    // Someone else's broken file is no fault of the target.
    const root = await disk
      .read(file)
      .then((bytes) => parseXml(bytes, disk.toUrl(file)))
      .catch(() => undefined);
    const names = root ? [...childElements(root, "name"), ...childElements(root, "artifactId")] : [];
    if (names.some((element) => textOf(element).trim() === name)) return true;
  }
  return false;
}
