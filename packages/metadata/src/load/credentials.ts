import { WadkitError } from "../error.ts";
import { parseUrl } from "./urls.ts";

/** A bearer token, or a name and password, for one origin such as `https://updates.example.com`. */
export type Credential =
  | { readonly origin: string; readonly token: string }
  | { readonly origin: string; readonly username: string; readonly password: string };

/** The names and passwords that are written into any of these locations, as in `https://name:password@host/`. */
export function credentialsIn(locations: readonly string[]): Credential[] {
  return locations.flatMap((location) => {
    if (!/^https?:.*@/i.test(location)) return [];
    const { origin, username, password } = parseUrl(location);
    return username || password
      ? [{ origin, username: percentDecoded(username), password: percentDecoded(password) }]
      : [];
  });
}

/** Reads `WAD_CREDENTIALS`: words that are each `ORIGIN=TOKEN`, or an origin with a name and password in it. */
export function parseCredentials(setting: string): Credential[] {
  return (setting.match(/\S+/g) ?? []).flatMap((word, position): Credential[] => {
    const [, origin, token] = /^(https?:\/\/[^/=@]+)\/?=([^@]+)$/i.exec(word) ?? [];
    const found =
      origin && URL.canParse(origin) ? [{ origin, token }] : URL.canParse(word) ? credentialsIn([word]) : [];
    if (found.length > 0) return found;
    const forms = "https://HOST=TOKEN nor https://NAME:PASSWORD@HOST";
    throw new WadkitError("usage", `word ${position + 1} of WAD_CREDENTIALS is neither ${forms}`);
  });
}

/** The `Authorization` header for a URL. Only a credential of the very same origin serves. */
export function authorizationFor(url: URL, credentials: readonly Credential[]): string | undefined {
  const credential = credentials.find(({ origin }) => parseUrl(origin).origin === url.origin);
  if (!credential) return undefined;
  if ("token" in credential) return `Bearer ${credential.token}`;
  const bytes = new TextEncoder().encode(`${credential.username}:${credential.password}`);
  return `Basic ${btoa(String.fromCharCode(...bytes))}`;
}

function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
