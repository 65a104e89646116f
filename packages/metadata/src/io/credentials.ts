import { fromJarUrl, percentDecoded } from "../base/archive-urls.ts";
import { WadkitError } from "../base/error.ts";
import { parseUrl } from "../base/urls.ts";

/** A bearer token, or a name and password, for one origin such as `https://updates.example.com`. */
export type Credential = (
  | { readonly origin: string; readonly token: string }
  | { readonly origin: string; readonly username: string; readonly password: string }
) & {
  /** Where one origin has several, the folder that this one is for, such as `/team/updates/`. */
  readonly path?: string;
};

/**
 * The names and passwords that are written into any of these locations, as in `https://name:password@host/`.
 * A location that has none, beside one of the same origin that has, gets an empty name: it is read anonymously.
 */
export function credentialsIn(locations: readonly string[]): Credential[] {
  const urls = locations
    .map(fromJarUrl)
    .filter((location) => /^https?:/i.test(location) && (location.includes("@") || URL.canParse(location)))
    .map((location) => parseUrl(location));
  const signsIn = ({ username, password }: URL): boolean => username !== "" || password !== "";
  return urls.flatMap((url) => {
    const { origin, username, password, pathname } = url;
    const neighbours = urls.filter((other) => other.origin === origin);
    if (!neighbours.some(signsIn)) return [];
    const login = { origin, username: percentDecoded(username), password: percentDecoded(password) };
    const isAlone = neighbours.every((other) => other.username === username && other.password === password);
    return [
      isAlone ? login : { ...login, path: pathname.replace(/\/[^/]*\.(xml|atom|jar|gz|xz|index)$/i, "/") },
    ];
  });
}

/** Reads `WAD_CREDENTIALS`: `URL=TOKEN` or `URL=NAME:PASSWORD`, with spaces between. */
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

/**
 * Only a credential of the very same origin serves, and of those the one with the longest path that holds the
 * URL. Outside every path, an origin's only login still serves, since sites link to their neighbours.
 */
export function credentialFor(url: URL, credentials: readonly Credential[]): Credential | undefined {
  const scopeOf = ({ origin, path = parseUrl(origin).pathname }: Credential): string =>
    path.replace(/\/+$/, "");
  const isLogin = (credential: Credential): boolean =>
    "token" in credential || credential.username + credential.password !== "";
  const own = credentials.filter(({ origin }) => parseUrl(origin).origin === url.origin);
  const holding = own
    .filter(
      (each) =>
        url.pathname.startsWith(scopeOf(each)) && /^([/!]|$)/.test(url.pathname.slice(scopeOf(each).length)),
    )
    .sort((a, b) => scopeOf(b).length - scopeOf(a).length);
  if (holding.length > 0)
    return isLogin(holding[0]) ? holding[0] : holding.find(({ path }) => path === undefined);
  const logins = own.filter(isLogin);
  return logins.length === 1 ? logins[0] : undefined;
}

/** The `Authorization` header for a URL. */
export function authorizationFor(url: URL, credentials: readonly Credential[]): string | undefined {
  const credential = credentialFor(url, credentials);
  if (!credential) return undefined;
  if ("token" in credential) return `Bearer ${credential.token}`;
  const bytes = new TextEncoder().encode(`${credential.username}:${credential.password}`);
  return `Basic ${btoa(String.fromCharCode(...bytes))}`;
}
