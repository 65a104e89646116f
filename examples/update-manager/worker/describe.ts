import { compareUnits, compareVersions, type Unit, unitLabel } from "@wadkit/metadata";
import type { Description, Row } from "../protocol.ts";
import type { Loaded } from "./load.ts";

/** All that there is to read about a row. It is too much to send for thousands of rows that stay closed. */
export function describe({ units, installed }: Loaded, row: Pick<Row, "unit" | "from">): Description {
  const unit = [...units, ...installed.units].find((each) => unitLabel(each) === row.unit);
  if (!unit) throw new Error(`${row.unit} is not in the repositories`);
  const old = installed.units.find(({ id, version }) => id === unit.id && version.text === row.from);
  const isPassed = ({ id, version }: Unit): boolean =>
    id === old?.id && compareVersions(old.version, version) < 0 && compareVersions(version, unit.version) < 0;
  const passed = new Map(units.filter(isPassed).map((each) => [unitLabel(each), each]));
  const releases = [unit, ...[...passed.values()].sort(compareUnits).reverse()].flatMap(
    ({ version, details: { releaseNotes: notes } }) => (notes ? [{ version: version.text, notes }] : []),
  );
  const { vendor, updated, description, licenses = [] } = unit.details;
  return { vendor, updated, description, releases, licenses };
}
