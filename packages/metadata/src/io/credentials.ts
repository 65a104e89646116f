import { WadkitError } from "../base/error.ts";
import { parseUrl } from "../base/urls.ts";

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

/** Reads `WAD_CREDENTIALS`: `ORIGIN=TOKEN` or `ORIGIN=NAME:PASSWORD`, with spaces between. */
export function parseCredentials(setting: string): Credential[] {
  return (setting.match(/\S+/g) ?? []).map((item, position): Credential => {
    const [, origin, first, password] = /^(https?:\/\/[^=@]+)=([^:]+)(?::(.*))?$/.exec(item) ?? [];
    if (!origin) {
      throw new WadkitError(
        "usage",
        `item ${position + 1} of WAD_CREDENTIALS is not ORIGIN=TOKEN or ORIGIN=NAME:PASSWORD`,
      );
    }
    return password === undefined ? { origin, token: first } : { origin, username: first, password };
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
