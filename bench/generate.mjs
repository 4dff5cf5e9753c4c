import fs from 'node:fs'
import path from 'node:path'
import { pipeline } from 'node:stream/promises'
import zlib from 'node:zlib'

const WRITE_SIZE = 1 << 16

function writeRows(file, { rows, start, head = '', tail = '' }, size) {
  const fd = fs.openSync(file, 'w')
  const textOf = start()
  let text = head
  for (let i = 0, count = rows(size); i < count; i++) {
    text += textOf(i)
    if (text.length >= WRITE_SIZE) {
      fs.writeFileSync(fd, text)
      text = ''
    }
  }
  fs.writeFileSync(fd, text + tail)
  fs.closeSync(fd)
}

/** Gives the path of one of `datasets` at `size`, under `folder`, and generates the file if it is not there. */
export async function ensureFile(datasets, name, size, folder) {
  const file = path.resolve(folder, String(size), name)
  if (fs.existsSync(file)) return file
  const dataset = datasets[name]
  const source = dataset.gzipOf && (await ensureFile(datasets, dataset.gzipOf, size, folder))
  console.error(`Generating ${file}`)
  fs.mkdirSync(path.dirname(file), { recursive: true })
  // Renamed when whole, so that an interrupted run leaves nothing that a later one would trust.
  const partial = `${file}.partial`
  if (source) {
    const chunkSize = 1 << 20
    const input = fs.createReadStream(source, { highWaterMark: chunkSize })
    await pipeline(input, zlib.createGzip({ chunkSize }), fs.createWriteStream(partial))
  } else writeRows(partial, dataset, size)
  fs.renameSync(partial, file)
  return file
}
