import { formatPlatform } from "@wadkit/metadata";
import type { Request } from "@wadkit/solver";
import type { JSX } from "preact";
import { useId } from "preact/hooks";
import type { Overview, Query } from "../protocol.ts";

const javaReleases = [8, 11, 17, 21];

export function Settings(props: {
  overview: Overview;
  query: Query;
  onChange(query: Query): void;
}): JSX.Element {
  const { overview, query, onChange } = props;
  const { request } = query;
  const edit = (changes: Request): void => onChange({ ...query, request: { ...request, ...changes } });
  return (
    <div class="settings">
      <Chooser
        label="Channel"
        options={[...overview.channels, undefined]}
        value={request.channel}
        nameOf={(channel) => channel ?? "All channels"}
        onChange={(channel) => edit({ channel })}
      />
      <Chooser
        label="Platform"
        options={overview.platforms}
        value={query.platform}
        nameOf={formatPlatform}
        onChange={(platform) => onChange({ ...query, platform })}
      />
      <Chooser
        label="Java"
        options={[...new Set([undefined, ...javaReleases, request.java])]}
        value={request.java}
        nameOf={(java) => String(java ?? "Default")}
        onChange={(java) => edit({ java })}
      />
      <label class="tick">
        <input
          type="checkbox"
          checked={request.allowDowngrade ?? false}
          onChange={({ currentTarget }) => edit({ allowDowngrade: currentTarget.checked })}
        />
        Allow downgrades
      </label>
    </div>
  );
}

interface ChooserProps<T> {
  readonly label: string;
  readonly options: readonly T[];
  readonly value: T;
  nameOf(option: T): string;
  onChange(option: T): void;
}

function Chooser<T>({ label, options, value, nameOf, onChange }: ChooserProps<T>): JSX.Element {
  const id = useId();
  return (
    <div class="chooser">
      <label for={id}>{label}</label>
      <select
        id={id}
        value={options.indexOf(value)}
        onChange={({ currentTarget }) => onChange(options[currentTarget.selectedIndex])}
      >
        {options.map((option, i) => (
          <option key={i} value={i}>
            {nameOf(option)}
          </option>
        ))}
      </select>
    </div>
  );
}
