import type { Operation, Request } from "@wadkit/solver";
import type { JSX } from "preact";
import { useId, useState } from "preact/hooks";
import type { Row } from "../protocol.ts";
import { useWorker } from "./client.ts";
import { Problems, Remedies } from "./conflict.tsx";
import { LicenseView, ProseView } from "./prose.tsx";
import { isWhollyHeld, type List } from "./ticks.ts";
import { shortVersions } from "./versions.ts";

const verbs: Record<List, string> = { updates: "Update", available: "Install", installed: "Uninstall" };

interface UnitRowProps {
  readonly row: Row;
  readonly list: List;
  readonly isComponent: boolean;
  readonly isTicked: boolean;
  /** What the plan does to this id. */
  readonly operation: Operation | undefined;
  onTick(isOn: boolean): void;
  onRemedy(request: Request): void;
}

export function UnitRow({
  row,
  list,
  isComponent,
  isTicked,
  operation,
  onTick,
  onRemedy,
}: UnitRowProps): JSX.Element {
  const id = useId();
  const [isOpen, setOpen] = useState(false);
  const isAsShown = isTicked && (operation?.to === row.version || operation?.kind === "uninstall");
  const held = operation?.to === row.held?.newest ? undefined : row.held;
  const [version, from] = shortVersions(row.version, row.from);
  return (
    <div class={`row ${list}`}>
      <input
        id={id}
        type="checkbox"
        aria-label={`${verbs[list]} ${row.name}`}
        aria-describedby={`${id}-version`}
        checked={isTicked}
        onChange={({ currentTarget }) => onTick(currentTarget.checked)}
      />
      <div class="heading">
        <div>
          <label for={id}>{row.name}</label>
          {row.name !== row.id && <span class="id">{row.id}</span>}
          {[...(isComponent ? ["component"] : []), ...row.tags].map((tag) => (
            <span key={tag} class="tag">
              {tag}
            </span>
          ))}
        </div>
        <span class="version" id={`${id}-version`} title={row.version}>
          {held && <span class="tag warning">Held back</span>} {from && `${from} → `}
          <b>{version}</b>
        </span>
      </div>
      {row.summary && row.summary !== row.name && <p class="summary">{row.summary}</p>}
      {operation && !isAsShown && <p class="fate">{fateOf(operation)}</p>}
      {held && (
        <div class="notice warning">
          <p>
            Version {shortVersions(held.newest, held.version)[0]} is held back.
            {isWhollyHeld(row) && " Tick it to see what it would take."}
          </p>
          <Problems problems={held.problems} />
          {held.remedies?.length ? (
            <details>
              <summary>How to get it</summary>
              <Remedies remedies={held.remedies} onRemedy={onRemedy} />
            </details>
          ) : undefined}
        </div>
      )}
      <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
        <summary>
          {list === "updates" ? "Release notes" : "Details"}
          <span class="unseen"> of {row.name}</span>
        </summary>
        {isOpen && <About row={row} />}
      </details>
    </div>
  );
}

function fateOf({ kind, from, to, downgrade, reason }: Operation): string {
  const [version] = shortVersions(to, from);
  if (kind === "uninstall") return `The plan uninstalls ${version}: ${reason}.`;
  const verb = kind === "install" ? "installs" : `${downgrade ? "downgrades" : "updates"} it to`;
  return `The plan ${verb} ${version}: ${reason}.`;
}

function About({ row: { unit, from, summary } }: { row: Row }): JSX.Element {
  const { output, failure } = useWorker("describe", { unit, from });
  if (!output) return <p class="about">{failure ?? "Loading…"}</p>;
  const { vendor, updated, description, releases, licenses } = output;
  const byline = [vendor, updated?.slice(0, 10)].filter(Boolean).join(", ");
  const saysMore = description?.url !== undefined || description?.text !== summary;
  return (
    <div class="about">
      {description && saysMore && <ProseView prose={description} />}
      {releases.length === 0 && <p class="quiet">There are no release notes.</p>}
      <dl>
        {releases.map(({ version, notes }) => (
          <div key={version}>
            <dt>{version}</dt>
            <dd>
              <ProseView prose={notes} />
            </dd>
          </div>
        ))}
      </dl>
      {licenses.map((license, i) => (
        <LicenseView key={i} license={license} />
      ))}
      {byline && <p class="quiet">{byline}</p>}
    </div>
  );
}
