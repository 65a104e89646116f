// The benchmark prints Markdown, a row as soon as it is measured.

export function heading(title: string, columns: readonly string[]): void {
  console.log(`\n### ${title}\n`);
  row(columns);
  row(columns.map(() => "---"));
}

export function row(cells: readonly (string | number)[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

export function cost({ ms, megabytes = Number.NaN }: { ms: number; megabytes?: number }): string {
  const time = ms >= 1000 ? `${(ms / 1000).toPrecision(3)} s` : `${ms.toPrecision(ms < 10 ? 2 : 3)} ms`;
  return Number.isNaN(megabytes) ? time : `${time}, ${Math.round(megabytes)} MB`;
}

/** A figure means nothing if the answer behind it is wrong. */
export function check(holds: boolean, what: string): void {
  if (!holds) throw new Error(`The answers disagree: ${what}`);
}
