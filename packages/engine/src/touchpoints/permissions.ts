import { WadkitError } from "@wadkit/metadata";
import { quote } from "@wadkit/metadata/internal";

const people: Readonly<Record<string, number>> = { u: 0o700, g: 0o070, o: 0o007, a: 0o777 };
const rights: Readonly<Record<string, number>> = { r: 0o444, w: 0o222, x: 0o111 };

/** A mode after `755`, or after `u+x,go-w`. The bits that raise a program's privileges are never set. */
export function changeMode(mode: number, permissions: string): number {
  if (/^[0-7]{1,4}$/.test(permissions)) return Number.parseInt(permissions, 8) & 0o777;
  return permissions.split(",").reduce((current, clause) => {
    const parts = /^([ugoa]*)([-+=])([rwx]*)$/.exec(clause);
    if (!parts) throw new WadkitError("malformed", `${quote(permissions)} is not a mode such as 755 or u+x`);
    const whose = union(parts[1] || "a", people);
    const bits = whose & union(parts[3], rights);
    if (parts[2] === "-") return current & ~bits;
    return (parts[2] === "=" ? current & ~whose : current) | bits;
  }, mode);
}

function union(letters: string, bits: Readonly<Record<string, number>>): number {
  return [...letters].reduce((all, letter) => all | bits[letter], 0);
}
