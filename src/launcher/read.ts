import fs from 'node:fs'

// Memory costs time when it is first touched, and not before. So all files pass through one ample buffer.
const room = Buffer.allocUnsafeSlow(2 ** 23)

/** The bytes are overwritten by the next call. `accepts` may look at the open file, and refuse it. */
export function read(file: string, accepts = (_fd: number) => true): Buffer {
  const fd = fs.openSync(file, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK)
  try {
    if (!accepts(fd)) throw new Error(`${file} cannot be trusted`)
    let length = 0
    for (let count; (count = fs.readSync(fd, room, length, room.length - length, null));) length += count
    return length < room.length ? room.subarray(0, length) : fs.readFileSync(file)
  } finally {
    fs.closeSync(fd)
  }
}
