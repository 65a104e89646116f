import http from "node:http";
import type { Readable } from "node:stream";
import { WadkitError } from "../../base/error.ts";

export interface Reply {
  readonly status: number;
  header(name: string): string | undefined;
  readonly body: Readable;
}

/** One request and the start of its response. */
export type Exchange = (url: URL, headers: Record<string, string>, signal: AbortSignal) => Promise<Reply>;

/** Node's own client starts much sooner than undici, so that is loaded only if there is a proxy. */
export async function createExchange(
  environment: Readonly<Record<string, string | undefined>>,
): Promise<Exchange> {
  const setting = (name: string): string =>
    (environment[name.toLowerCase()] || environment[name] || "").trim();
  const proxy = (name: string): string => setting(name).replace(/^(?![a-z\d]+:\/\/|$)/i, "http://");
  const [httpProxy, httpsProxy] = [proxy("HTTP_PROXY"), proxy("HTTPS_PROXY")];
  if (!httpProxy && !httpsProxy) return direct;
  if (![httpProxy, httpsProxy].every((url) => url === "" || (/^https?:/i.test(url) && URL.canParse(url)))) {
    throw new WadkitError(
      "usage",
      "HTTP_PROXY and HTTPS_PROXY must be URLs such as http://proxy.example.com:3128",
    );
  }
  const { EnvHttpProxyAgent, request } = await import("undici");
  // Many proxies allow a tunnel only to port 443, so plain HTTP is forwarded instead.
  const dispatcher = new EnvHttpProxyAgent({
    httpProxy,
    httpsProxy,
    noProxy: setting("NO_PROXY"),
    proxyTunnel: false,
  });
  return async (url, headers, signal) => {
    const { statusCode, headers: received, body } = await request(url, { headers, signal, dispatcher });
    return reply(statusCode, received, body);
  };
}

async function direct(url: URL, headers: Record<string, string>, signal: AbortSignal): Promise<Reply> {
  const client = url.protocol === "https:" ? await import("node:https") : http;
  return new Promise((resolve, reject) => {
    client
      .get(url, { headers, signal }, (response) =>
        resolve(reply(response.statusCode ?? 0, response.headers, response)),
      )
      .on("error", reject);
  });
}

function reply(
  status: number,
  headers: Record<string, string | string[] | undefined>,
  body: Readable,
): Reply {
  // Whoever reads the body hears of its failure. One that is left unread must not end the process.
  body.on("error", () => {});
  return { status, header: (name) => [headers[name]].flat()[0], body };
}
