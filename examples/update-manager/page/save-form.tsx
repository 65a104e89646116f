import type { License, Plan } from "@wadkit/solver";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Query } from "../protocol.ts";
import { callWorker } from "./client.ts";
import { Paged } from "./paged.tsx";
import { LicenseView } from "./prose.tsx";
import { formatCount, formatDownload } from "./quantities.ts";

interface SaveFormProps {
  readonly plan: Plan;
  readonly query: Query;
  /** `plan` does not answer `query` yet. */
  readonly isStale: boolean;
  readonly installedPath: string | undefined;
}

const keyOf = ({ text, url }: License): string => text ?? url ?? "";

/** The licences, the total download and the button. A licence that comes in later must be accepted anew. */
export function SaveForm({ plan, query, isStale, installedPath }: SaveFormProps): JSX.Element {
  const { licenses } = plan;
  const [accepted, setAccepted] = useState<readonly string[]>([]);
  const [outcome, setOutcome] = useState<{ query: Query; failure?: string }>();

  async function save(event: Event): Promise<void> {
    event.preventDefault();
    if (isStale) return;
    try {
      download("plan.json", await callWorker("save", query));
      setOutcome({ query });
    } catch (error) {
      setOutcome({ query, failure: (error as Error).message });
    }
  }

  const latest = outcome?.query === query ? outcome : undefined;
  return (
    <>
      {licenses.length > 0 && (
        <section>
          <h3>Licences</h3>
          <Paged class="licenses" items={licenses} first={4} keyOf={keyOf}>
            {(license) => <LicenseView license={license} coverage={coverageOf(license)} />}
          </Paged>
        </section>
      )}
      <form onSubmit={save}>
        {licenses.length > 0 && (
          <label class="tick">
            <input
              type="checkbox"
              required
              checked={licenses.every((license) => accepted.includes(keyOf(license)))}
              onChange={({ currentTarget }) => setAccepted(currentTarget.checked ? licenses.map(keyOf) : [])}
            />
            I accept {licenses.length === 1 ? "this licence" : `these ${licenses.length} licences`}
          </label>
        )}
        <div class="total">
          <p>
            Download: <b>{formatDownload(plan.download)}</b>
          </p>
          <button type="submit" class="primary" aria-disabled={isStale}>
            Save plan
          </button>
        </div>
        <div aria-live="polite">
          {latest?.failure && <p class="notice danger">{latest.failure}</p>}
          {latest && !latest.failure && (
            <p class="notice">
              Saved. Apply it with{" "}
              <code>wad apply --plan plan.json --into {quoted(installedPath ?? "FOLDER")}</code>
            </p>
          )}
        </div>
      </form>
    </>
  );
}

function coverageOf({ units }: License): string {
  const rest = units.length - 3;
  return `For ${units.slice(0, 3).join(", ")}${rest > 0 ? ` and ${formatCount(rest)} more` : ""}`;
}

function quoted(path: string): string {
  return /^[\w./:-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}

function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
