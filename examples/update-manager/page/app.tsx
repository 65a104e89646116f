import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Listing, Overview, Query } from "../protocol.ts";
import { useProgress, useWorker } from "./client.ts";
import { Lists } from "./lists.tsx";
import { PlanPanel } from "./plan-panel.tsx";
import { formatCount, formatSize } from "./quantities.ts";
import { Settings } from "./settings.tsx";
import { withUpdates } from "./ticks.ts";

export function App(): JSX.Element {
  const { output: overview, failure } = useWorker("open", undefined);
  return overview ? <Start overview={overview} /> : <Waiting failure={failure} />;
}

/** The page opens on the stable channel if there is one, with every update ticked. */
function Start({ overview }: { overview: Overview }): JSX.Element {
  const [platform] = overview.platforms;
  const channel = overview.channels.find((name) => name === "stable");
  const { output: listing, failure } = useWorker("list", { platform, channel });
  if (!listing) return <Waiting failure={failure} />;
  const first = { platform, request: withUpdates({ channel }, listing.updates) };
  return <Manager overview={overview} first={first} firstListing={listing} />;
}

function Manager(props: { overview: Overview; first: Query; firstListing: Listing }): JSX.Element {
  const [query, setQuery] = useState(props.first);
  const { platform, request } = query;
  const planned = useWorker("plan", query);
  const listed = useWorker("list", { platform, channel: request.channel, java: request.java });
  const onRequest = (edited: Query["request"]): void => setQuery({ platform, request: edited });
  return (
    <>
      <header>
        <Title />
        <Settings overview={props.overview} query={query} onChange={setQuery} />
      </header>
      <main>
        <a class="to-plan" href="#plan">
          Go to the plan<span>: {planned.output?.plan.summary}</span>
        </a>
        <Lists
          listed={{ ...listed, output: listed.output ?? props.firstListing }}
          plan={planned.output?.plan}
          request={request}
          onRequest={onRequest}
        />
        <PlanPanel overview={props.overview} query={query} planned={planned} onRequest={onRequest} />
      </main>
    </>
  );
}

function Waiting({ failure }: { failure: string | undefined }): JSX.Element {
  const progress = useProgress();
  return (
    <main class="waiting">
      <Title />
      {failure === undefined ? (
        <>
          <progress aria-label="Checking for updates" />
          <p>
            Checking for updates
            {progress
              ? `: ${formatCount(progress.documents, "document")}, ${formatSize(progress.bytes)}`
              : "…"}
          </p>
        </>
      ) : (
        <>
          <p class="notice danger" role="alert">
            {failure}
          </p>
          <button type="button" onClick={() => location.reload()}>
            Try again
          </button>
        </>
      )}
    </main>
  );
}

function Title(): JSX.Element {
  return (
    <h1>
      <img src="icon.svg" alt="" width="30" height="30" /> Update manager
    </h1>
  );
}
