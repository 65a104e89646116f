/** Blocks of lines, with a blank line between those that have any. */
export function joinSections<T>(sections: readonly (readonly T[])[]): (T | string)[] {
  return sections
    .filter((lines) => lines.length > 0)
    .flatMap<T | string>((lines, i) => (i > 0 ? ["", ...lines] : lines));
}
