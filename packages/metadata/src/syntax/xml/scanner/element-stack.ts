import { ByteSet, hashSeed, mix } from "./byte-set.ts";
import type { ImageParts } from "./image.ts";

/** The records of the elements that are open, one after another. Closing one swaps it for its number. */
export class ElementStack {
  depth = 0;
  private records = new Int32Array(1024);
  private view = new DataView(this.records.buffer);
  private top = 0;
  private readonly starts: number[] = [];
  private readonly openLines: number[] = [];
  private readonly elements = new ByteSet();
  private readonly lines: number[] = [];
  private readonly seed = hashSeed();

  private readonly keepsApart: boolean;

  constructor(keepsApart: boolean) {
    this.keepsApart = keepsApart;
  }

  /** Whether the root has been closed. */
  get isComplete(): boolean {
    return this.depth === 0 && this.top > 0;
  }

  /** The name of the innermost open element. */
  get name(): number {
    return this.records[this.starts[this.depth - 1]];
  }

  get line(): number {
    return this.openLines[this.depth - 1];
  }

  open(name: number, line: number): void {
    this.starts[this.depth] = this.top;
    this.openLines[this.depth++] = line;
    this.push(name);
    this.push(0);
  }

  addAttribute(name: number, value: number): void {
    this.records[this.starts[this.depth - 1] + 1]++;
    this.push(name);
    this.push(value);
  }

  addText(text: number): void {
    this.push(~text);
  }

  close(): void {
    const { records, top } = this;
    const start = this.starts[--this.depth];
    let hash = this.seed;
    for (let at = start; at < top; at++) hash = mix(hash, records[at]);
    const element = this.keepsApart
      ? this.elements.append(this.view, 4 * start, 4 * top)
      : this.elements.intern(this.view, 4 * start, 4 * top, hash);
    if (element === this.lines.length) this.lines.push(this.openLines[this.depth]);
    records[start] = element;
    this.top = start + 1;
  }

  toParts(): Pick<ImageParts, "elements" | "lines"> {
    return { elements: this.elements.toPool(), lines: new Int32Array(this.lines) };
  }

  private push(value: number): void {
    if (this.top === this.records.length) {
      const records = new Int32Array(2 * this.top);
      records.set(this.records);
      this.records = records;
      this.view = new DataView(records.buffer);
    }
    this.records[this.top++] = value;
  }
}
