/** Text from anywhere as a code span, in which it is neither markup, a link nor a mention. */
export function codeSpan(text: string): string {
  const line = text.replace(/\s+/g, " ");
  const fence = fenceFor(line, 1);
  return fence.length > 1 ? `${fence} ${line} ${fence}` : `\`${line}\``;
}

export function codeBlock(text: string): string[] {
  const fence = fenceFor(text, 3);
  return [`${fence}text`, text, fence];
}

/** The cells are Markdown already. */
export function markdownTable(titles: readonly string[], rows: readonly (readonly string[])[]): string[] {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replace(/\\*\|/g, (found) => `${found.slice(0, -1).repeat(2)}\\|`)).join(" | ")} |`;
  return [titles, titles.map(() => "---"), ...rows].map(line);
}

function fenceFor(text: string, least: number): string {
  return "`".repeat(Math.max(least, ...(text.match(/`+/g) ?? []).map(({ length }) => length + 1)));
}
