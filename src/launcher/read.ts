import fs from 'node:fs'

// Memory costs time when it is first touched, and not before. So all files pass through one ample buffer.
// V8 counts any but a shared one as heap, and would soon collect all garbage for its sake.
export const room = Buffer.from(new (globalThis.SharedArrayBuffer ?? ArrayBuffer)(2 ** 23))

/** Gives the part of `into` that it could fill. */
export function fill(fd: number, into: Buffer): Buffer {
  let length = 0
  for (let count; (count = fs.readSync(fd, into, length, into.length - length, null));) length += count
  return into.subarray(0, length)
}

/** The bytes are overwritten by the next call. */
export function read(file: string): Buffer {
  const fd = fs.openSync(file, 'r')
  const bytes = fill(fd, room)
  fs.closeSync(fd)
  return bytes.length < room.length ? bytes : fs.readFileSync(file)
}
