import type { Source } from "./source.ts";

/** Stands for having come by a way that names no channel, and so being in all of them. */
const everyChannel = undefined;

type Channel = string | typeof everyChannel;

/**
 * The channels that each source's units take if they have none, in an order that timing does not affect.
 *
 * The nearest pointer with a channel decides, and a source that is reached in several ways has the
 * channels of them all. A hint counts only for a source that nothing else leads to: a nightly unit's
 * hint at its own cwad must not put that cwad in every channel.
 */
export function inheritChannels(
  starts: readonly string[],
  hinted: readonly string[],
  sources: ReadonlyMap<string, Source>,
): Map<Source, readonly string[]> {
  const inherited = new Map<Source, Set<Channel>>();

  function spread(urls: readonly string[], settled: ReadonlySet<Source>): void {
    const queue = urls.map((url): [string, Channel] => [url, everyChannel]);
    for (const [url, channel] of queue) {
      const source = sources.get(url);
      if (!source || settled.has(source) || inherited.get(source)?.has(channel)) continue;
      inherited.set(source, (inherited.get(source) ?? new Set<Channel>()).add(channel));
      const { pages = [], pointers = [] } = source.document ?? {};
      for (const next of source.references ?? []) queue.push([next, channel]);
      for (const { url: next, channels = [] } of [...pages, ...pointers]) {
        for (const own of channels.length > 0 ? channels : [channel]) queue.push([next, own]);
      }
    }
  }

  spread(starts, new Set());
  spread(hinted, new Set(inherited.keys()));
  const named = (channels: Set<Channel>): string[] =>
    channels.has(everyChannel) ? [] : [...channels].filter((channel) => channel !== everyChannel).sort();
  return new Map([...inherited].map(([source, channels]) => [source, named(channels)]));
}
