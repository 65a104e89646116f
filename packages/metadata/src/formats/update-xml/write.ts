import { asIri } from "../../base/iri.ts";
import { relativeUrl, withoutCredentials } from "../../base/urls.ts";
import type { Installation } from "../../model/installation.ts";
import type { Heading, Pointer } from "../../model/pointer.ts";
import type { Unit } from "../../model/unit.ts";
import { formatXml, type Tag } from "../../syntax/xml/document-writer.ts";
import { additionsDeclaration } from "./additions.ts";
import { urn, writeHeading, writeLink } from "./atom.ts";
import { writeEntry } from "./entry.ts";
import { type InstallationRecord, writeInstallationRecord } from "./installation-record.ts";
import { writePointer } from "./pointer.ts";
import { type Linker, tag } from "./tag.ts";
import { atomNamespace, updateNamespace } from "./vocabulary.ts";

/** How to write a document. */
export interface WriteOptions {
  /** The URL that the document will have. Links to the same host or disk are written relative to it. */
  readonly relativeTo?: string;
}

/** A cwad to write. Entries keep their order. Unless it is given, `updated` is that of the newest. */
export interface Cwad extends Heading, InstallationRecord {
  readonly self?: string;
  readonly units?: readonly Unit[];
  readonly pointers?: readonly Pointer[];
}

/** A unit's UPDATE.XML, which reads back as the same unit in all but `origin`. */
export function writeUnit(unit: Unit, options: WriteOptions = {}): string {
  return formatDocument(writeEntry(unit, createLinker(options)));
}

/** A cwad's UPDATE.XML. The same input always gives the same text. */
export function writeCwad(cwad: Cwad, options: WriteOptions = {}): string {
  const { units = [], pointers = [], title = "Updates" } = cwad;
  const linker = createLinker(options);
  const dates = [...units.map(({ details }) => details.updated), ...pointers.map(({ updated }) => updated)];
  const updated =
    cwad.updated ??
    dates
      .filter((date) => date !== undefined)
      .sort()
      .at(-1);
  return formatDocument(
    tag("feed", {}, [
      ...writeHeading({ ...cwad, id: cwad.id ?? urn("wadkit:cwad", title), updated }, title),
      writeLink("self", cwad.self, linker),
      ...writeInstallationRecord(cwad),
      ...units.map((unit) => writeEntry(unit, linker)),
      ...pointers.map((pointer) => writePointer(pointer, linker)),
    ]),
  );
}

/** A cwad of what is installed, with its roots and platform, which `readInstalledCwad` reads back. */
export function writeInstalledCwad(installation: Installation, options: WriteOptions = {}): string {
  const { units, roots, platform, java } = installation;
  return writeCwad(
    { id: "urn:wadkit:installation", title: "Installed software", units, roots, platform, java },
    options,
  );
}

function createLinker({ relativeTo }: WriteOptions): Linker {
  return (url) => {
    if (url === undefined) return undefined;
    const safe = withoutCredentials(url);
    return asIri(relativeTo === undefined ? safe : relativeUrl(safe, withoutCredentials(relativeTo)));
  };
}

function formatDocument(root: Tag): string {
  return formatXml({
    ...root,
    attributes: { xmlns: atomNamespace, "xmlns:u": updateNamespace, ...additionsDeclaration(root) },
  });
}
