import type { Prose } from "@wadkit/metadata";
import type { JSX } from "preact";

/** Only a web address becomes a link. Any other, such as `javascript:`, is shown as text. */
export function ProseView({ prose: { text, url } }: { prose: Prose }): JSX.Element {
  return (
    <>
      {text && <p class="prose">{text.trim()}</p>}
      {url && (
        <p>
          {/^https?:\/\//i.test(url) ? (
            <a href={url} target="_blank" rel="noreferrer">
              {url}
            </a>
          ) : (
            url
          )}
        </p>
      )}
    </>
  );
}

export function LicenseView({ license, coverage }: { license: Prose; coverage?: string }): JSX.Element {
  const title = license.text?.trim().split("\n", 1)[0] || license.url || "Licence";
  return (
    <details class="license">
      <summary>{title.length > 80 ? `${title.slice(0, 79)}…` : title}</summary>
      <div>
        {coverage && <p class="quiet">{coverage}</p>}
        <ProseView prose={license} />
      </div>
    </details>
  );
}
