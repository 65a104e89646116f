import type { Artifact } from "../../model/unit.ts";

type Properties = ReadonlyMap<string, string>;

/** An artifact's signatures, with the keys that it and its repository give. */
export function pgpOf(artifact: Properties, repository: Properties): Pick<Artifact, "pgp"> {
  const signatures = artifact.get("pgp.signatures")?.trim();
  if (!signatures) return {};
  const keys = [artifact, repository].flatMap((it) => it.get("pgp.publicKeys")?.trim() || []).join("\n");
  return { pgp: { signatures, ...(keys && { keys }) } };
}
