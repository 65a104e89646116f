// The scanner of syntax/xml/scanner once more, for speed. It makes the same image, byte for byte. It words no error:
// at any fault, and at anything unusual, it traps, and the caller scans the document again in JavaScript.
import { ByteSet, setSeed } from "./byte-set";
import { below, isPlainContent, where } from "./content";

const less: u8 = 60;
const greater: u8 = 62;
const slash: u8 = 47;
const mostNames = 4096;

let names = changetype<ByteSet>(0);
let words = changetype<ByteSet>(0);
let phrases = changetype<ByteSet>(0);
let texts = changetype<ByteSet>(0);
let elements = changetype<ByteSet>(0);
/** By element: the line where it first occurs. */
let lines: usize = 0;
/**
 * By name, three numbers: the last tag that had it as an attribute, the attribute that last came after it as an
 * attribute, and the one that last came after it as a tag's name.
 */
let byName: usize = 0;
const nameRecord = 12;
/** The records of the open elements, one after another. */
let records: usize = 0;
let top: usize = 0;
let recordsEnd: usize = 0;
/** For each open element: where its record starts, its line, whether its text has begun, and its last child's name. */
let frames: usize = 0;
const frameSize = 16;
let depth: i32 = 0;
let maxDepth: i32 = 0;
let isDocument = false;
let tags: i32 = 0;
let at: usize = 0;
let line: i32 = 1;
/** Whether the bytes that `seek` last passed over are ASCII from `'` up, with no `<`. */
let isWord = true;

/** Makes room for a document of about `size` bytes, and gives the place for `windowSize` bytes of it at a time. */
export function start(size: i32, windowSize: i32, depthLimit: i32, keepsSpaces: bool, seed: i32): usize {
  heap.reset();
  setSeed(((u64(seed) * 0x9e3779b1) << 1) | 1);
  const count = size / 8 + 64;
  const slotCount = u32(1) << (32 - clz(size / 1024 + 63));
  names = new ByteSet(64 * mostNames, mostNames, 256);
  words = new ByteSet(size, count, slotCount);
  phrases = new ByteSet(size, count, 256);
  texts = new ByteSet(size, count, 256);
  elements = new ByteSet(2 * size + 4096, count, slotCount);
  lines = heap.alloc(count << 2);
  byName = heap.alloc(mostNames * nameRecord);
  top = records = heap.alloc((count << 2) + 4096);
  recordsEnd = records + (count << 2) + 4096;
  maxDepth = min(depthLimit, 1000);
  frames = heap.alloc((maxDepth + 1) * frameSize);
  memory.fill(frames, 0, (maxDepth + 1) * frameSize);
  depth = tags = 0;
  line = 1;
  isDocument = keepsSpaces;
  return heap.alloc(windowSize + 32);
}

/** Reads up to `limit`, where there must be a `<`. It stops early at a comment or the like, and gives its place. */
export function scan(from: usize, limit: usize, lineEndsPassed: i32): usize {
  at = from;
  line += lineEndsPassed;
  while (at < limit) {
    const next = load<u8>(at + 1);
    if (load<u8>(at) !== less) text(limit);
    else if (next === slash) endTag();
    else if (next === 33 || next === 63) break;
    else startTag(limit);
  }
  return at;
}

export function tagCount(): i32 {
  return tags;
}

/** The place of 32-bit numbers: that of the lines, and then the bytes, bounds and size of each set. */
export function finish(): usize {
  if (depth > 0 || top === records) unreachable();
  const result = heap.alloc(64);
  store<usize>(result, lines);
  describe(result + 4, names);
  describe(result + 16, words);
  describe(result + 28, phrases);
  describe(result + 40, texts);
  describe(result + 52, elements);
  return result;
}

function describe(to: usize, set: ByteSet): void {
  store<usize>(to, set.bytes);
  store<usize>(to, set.bounds, 4);
  store<i32>(to, set.size, 8);
}

function push(value: i32): void {
  if (top === recordsEnd) unreachable();
  store<i32>(top, value);
  top += 4;
}

/** Moves past any spaces, and gives the byte after them. */
function skipSpaces(): u8 {
  let place = at;
  let byte = load<u8>(place);
  for (; byte <= 32; byte = load<u8>(++place)) {
    if (byte === 10) line++;
    else if (byte !== 32 && byte !== 9 && !(byte === 13 && load<u8>(place + 1) === 10)) unreachable();
  }
  at = place;
  return byte;
}

/** The place of the next `stop` byte, which must come by the limit. */
function seek(stop: u8, limit: usize): usize {
  let unusual = 0;
  let lineEnds = 0;
  let block = at;
  for (; block <= limit; block += 16) {
    const bytes = v128.load(block);
    const stops = where(bytes, stop);
    const before = (stops - 1) & ~stops;
    if (unusual === 0) unusual = (below(bytes, 39) | where(bytes, less)) & before;
    if (unusual !== 0) lineEnds += popcnt(where(bytes, 10) & before);
    if (stops === 0) continue;
    block += ctz(stops);
    break;
  }
  if (block > limit) unreachable();
  isWord = unusual === 0;
  line += lineEnds;
  return block;
}

/** `guess` is the place of the name that came next the last time, which nearly always does again. */
function readName(guess: usize): i32 {
  const from = at;
  let bits = 0;
  let block = from - 16;
  while (bits === 0) {
    block += 16;
    const bytes = v128.load(block);
    // Spaces, and / < = >. The caller checks each distinct name.
    const marks = i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(less)), i8x16.splat(3));
    bits = i8x16.bitmask(v128.or(marks, i8x16.le_u(bytes, i8x16.splat(32)))) | where(bytes, slash);
  }
  at = block + ctz(bits);
  const length = at - from;
  const likely = load<i32>(guess);
  if (likely < names.size && names.holds(likely, from, length)) return likely;
  const known = names.size;
  const id = names.intern(from, length);
  if (id === known) memory.fill(byName + id * nameRecord, 0, nameRecord);
  store<i32>(guess, id);
  return id;
}

function internContent(set: ByteSet, from: usize, end: usize): i32 {
  const known = set.size;
  const id = set.intern(from, end - from);
  if (id === known && !isPlainContent(from, end)) unreachable();
  return id;
}

function text(limit: usize): void {
  const from = at;
  const frame = frames + depth * frameSize;
  if (load<i32>(frame, 8) === 0) {
    const firstLine = line;
    if (skipSpaces() === less) return;
    if (depth === 0) unreachable();
    at = from;
    line = firstLine;
    store<i32>(frame, 1, 8);
  }
  at = seek(less, limit);
  push(~internContent(texts, from, at));
}

function startTag(limit: usize): void {
  at++;
  const name = readName(frames + depth * frameSize + 12);
  if (depth >= maxDepth || (depth === 0 && top > records)) unreachable();
  const record = top;
  const frame = frames + ++depth * frameSize;
  store<usize>(frame, record);
  store<i32>(frame, line, 4);
  store<i32>(frame, i32(isDocument), 8);
  push(name);
  push(0);
  tags++;
  let guess = byName + name * nameRecord + 8;
  while (true) {
    const before = at;
    const byte = skipSpaces();
    if (byte === greater) break;
    if (byte === slash && load<u8>(at + 1) === greater) {
      at++;
      close();
      break;
    }
    if (at === before) unreachable();
    guess = byName + attribute(guess, limit) * nameRecord + 4;
    store<i32>(record, load<i32>(record, 4) + 1, 4);
  }
  at++;
}

/** Gives its name. */
function attribute(guess: usize, limit: usize): i32 {
  const name = readName(guess);
  const lastTag = byName + name * nameRecord;
  if (load<i32>(lastTag) === tags || skipSpaces() !== 61) unreachable();
  store<i32>(lastTag, tags);
  at++;
  const mark = skipSpaces();
  if (mark !== 34 && mark !== 39) unreachable();
  const from = ++at;
  const end = seek(mark, limit);
  at = end + 1;
  push(name);
  push(isWord ? 2 * words.intern(from, end - from) : 2 * internContent(phrases, from, end) + 1);
  return name;
}

function endTag(): void {
  at += 2;
  if (depth === 0) unreachable();
  const record = load<usize>(frames + depth * frameSize);
  const open = load<i32>(record);
  if (readName(record) !== open || skipSpaces() !== greater) unreachable();
  at++;
  close();
}

/** Swaps the innermost record for its number. */
function close(): void {
  const frame = frames + depth-- * frameSize;
  const record = load<usize>(frame);
  const known = elements.size;
  const id = elements.intern(record, top - record);
  if (id === known) store<i32>(lines + (id << 2), load<i32>(frame, 4));
  store<i32>(record, id);
  top = record + 4;
}
