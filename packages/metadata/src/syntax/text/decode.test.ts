import { describe, expect, it } from "vitest";
import { decodeText } from "./decode.ts";

const text = "name=Café € “x”\r\n";
const utf16 = (value: string): Buffer => Buffer.from(value, "utf16le");
const windows1252 = Buffer.from("name=Caf\xe9 \x80 \x93x\x94\r\n", "latin1");

describe("decodeText", () => {
  it.each([
    ["UTF-8", Buffer.from(text)],
    ["UTF-8 with a mark", Buffer.from(`\ufeff${text}`)],
    ["UTF-16LE", utf16(text)],
    ["UTF-16LE with a mark", utf16(`\ufeff${text}`)],
    ["UTF-16BE", utf16(text).swap16()],
    ["UTF-16BE with a mark", utf16(`\ufeff${text}`).swap16()],
    ["Windows-1252", windows1252],
  ])("reads %s", (_name, bytes) => {
    expect(decodeText(bytes)).toBe(text);
  });

  it("goes by an XML declaration", () => {
    const bytes = Buffer.from('<?xml version="1.0" encoding="Cp1251"?><a>\xc4\xe0</a>', "latin1");
    expect(decodeText(bytes, { xml: true })).toContain("<a>Да</a>");
  });

  it("believes the bytes before a declaration that an editor left behind", () => {
    const declaring = (name: string): string => `<?xml version="1.0" encoding="${name}"?><a>é</a>`;
    expect(decodeText(utf16(declaring("UTF-8")), { xml: true })).toContain("é");
    expect(decodeText(Buffer.from(declaring("UTF-16")), { xml: true })).toContain("é");
  });

  it("names the line where XML stops being UTF-8, and does not guess", () => {
    const bytes = Buffer.from("<a>\r\n\xe9</a>", "latin1");
    expect(() => decodeText(bytes, { xml: true, url: "file:///a" })).toThrow(
      "/a:2: the text is not valid UTF-8",
    );
  });

  it("names an encoding that it cannot read", () => {
    expect(() => decodeText(Uint8Array.of(0xff, 0xfe, 0, 0, 60, 0, 0, 0))).toThrow('"utf-32" cannot be read');
  });
});
