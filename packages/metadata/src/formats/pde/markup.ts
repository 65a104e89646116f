// A file's start tags, found in its bytes, so that one value can be changed and all else left as it is.

/** A file as one character for each code unit. Its markup is legible so, whatever the encoding. */
export interface RawText {
  readonly text: string;
  encode(text: string): Uint8Array;
}

export interface StartTag {
  readonly start: number;
  readonly end: number;
  readonly line: number;
}

export function rawText(bytes: Uint8Array): RawText {
  const [a, b] = bytes;
  const isLittle = (a === 0xff && b === 0xfe) || (a !== 0 && b === 0);
  const width = isLittle || (a === 0xfe && b === 0xff) || a === 0 ? 2 : 1;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = "";
  for (let at = 0; at + width <= bytes.length; at += width)
    text += String.fromCharCode(width === 2 ? view.getUint16(at, isLittle) : bytes[at]);
  return {
    text,
    encode(changed: string): Uint8Array {
      const result = new DataView(new ArrayBuffer(changed.length * width));
      for (let at = 0; at < changed.length; at++) {
        if (width === 2) result.setUint16(2 * at, changed.charCodeAt(at), isLittle);
        else result.setUint8(at, changed.charCodeAt(at));
      }
      return new Uint8Array(result.buffer);
    },
  };
}

/** Comments, CDATA, processing instructions, the parts of a DOCTYPE, and then start tags. */
const markup =
  /<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|<!(?:"[^"]*"|'[^']*'|[^"'>[])*|<(?!\/)((?:"[^"]*"|'[^']*'|[^"'>])*)>/gs;

/** In the order of the document, which has to be well formed. */
export function startTags(text: string): StartTag[] {
  const tags: StartTag[] = [];
  let [line, counted] = [1, 0];
  for (const { 0: whole, 1: inside, index } of text.matchAll(markup)) {
    if (inside === undefined) continue;
    line += text.slice(counted, index).match(/\r\n?|\n/g)?.length ?? 0;
    counted = index;
    tags.push({ start: index, end: index + whole.length, line });
  }
  return tags;
}
