// Decodes a raw snappy block, 16 bytes at a time.

/** May pass the end by 15 bytes. `from` must not lie within 16 bytes before `to`. */
function copyWide(to: usize, from: usize, length: usize): void {
  let at: usize = 0;
  do v128.store(to + at, v128.load(from + at));
  while ((at += 16) < length);
}

/** Repeats what was written `distance` bytes before. */
function copyBack(to: usize, distance: usize, length: usize): void {
  const from = to - distance;
  if (distance >= 16) return copyWide(to, from, length);
  if (distance >= length) return v128.store(to, v128.load(from));
  for (let at: usize = 0; at < length; at++) store<u8>(to + at, load<u8>(from + at));
}

/** Whether the elements from `read` up to `end` fill exactly `size` bytes at `output`. */
export function decodeSnappy(read: usize, end: usize, output: usize, size: usize): bool {
  const full = output + size;
  let to = output;
  while (read < end) {
    const tag = <usize>load<u8>(read++);
    const next = load<usize>(read);
    const kind = tag & 3;
    let length = (tag >> 2) + 1;
    if (kind == 0) {
      if (length > 60) {
        read += length - 60;
        length = min(next & (usize.MAX_VALUE >> (8 * (64 - length))), size) + 1;
      }
      if (read + length > end || length > full - to) return false;
      copyWide(to, read, length);
      read += length;
    } else {
      const isNear = kind == 1;
      const far = select(next & 0xffff, next, kind == 2);
      const distance = select(((tag >> 5) << 8) | (next & 0xff), far, isNear);
      length = select(((tag >> 2) & 7) + 4, length, isNear);
      read += kind + <usize>(kind == 3);
      if (distance - 1 >= to - output || length > full - to) return false;
      copyBack(to, distance, length);
    }
    to += length;
  }
  return read == end && to == full;
}
