import type { GetOptions, Resource } from "./transport.ts";

export function rangeHeader(range: NonNullable<GetOptions["range"]>): string {
  return "last" in range
    ? `bytes=-${range.last}`
    : `bytes=${range.start}-${range.end === undefined ? "" : range.end - 1}`;
}

/** What a response with status 206 says that it holds. */
export function partOf(contentRange: string | null | undefined): Resource["partial"] {
  const [, start, total] = /^bytes (\d+)-\d+\/(\d+)$/.exec(contentRange?.trim() ?? "") ?? [];
  return total === undefined ? undefined : { start: Number(start), total: Number(total) };
}
