import type { Plan } from "@wadkit/solver";

export function formatSize(bytes: number): string {
  const units = ["B", "kB", "MB", "GB"];
  const power = Math.max(
    0,
    units.findLastIndex((_, i) => bytes >= 0.9995 * 1000 ** i),
  );
  return `${(bytes / 1000 ** power).toLocaleString("en", { maximumSignificantDigits: 3 })} ${units[power]}`;
}

export function formatCount(count: number, noun?: string): string {
  const number = count.toLocaleString("en");
  return noun === undefined ? number : `${number} ${noun}${count === 1 ? "" : "s"}`;
}

export function formatDownload({ bytes, unknown }: Plan["download"]): string {
  const parts = [
    bytes > 0 && formatSize(bytes),
    unknown > 0 && `${formatCount(unknown, "file")} of unknown size`,
  ];
  return parts.filter(Boolean).join(" and ") || "none";
}
