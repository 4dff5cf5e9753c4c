import fs from 'node:fs'
import path from 'node:path'
import { compress, init } from '@bokuweb/zstd-wasm'
import { ensureFile } from '../generate.mjs'
import { inventJobs } from './kinds.mjs'
import { createChoices, datasetsOf, inventSources } from './shapes.mjs'

const ZSTD_FRAME_SIZE = 1 << 26
const ZSTD_LEVEL = 3

// After a second `init`, the library writes zeros.
let zstdReady

async function writeZstd(source, file) {
  await (zstdReady ??= init())
  const partial = `${file}.partial`
  fs.writeFileSync(partial, '')
  for await (const part of fs.createReadStream(source, { highWaterMark: ZSTD_FRAME_SIZE })) {
    fs.appendFileSync(partial, compress(part, ZSTD_LEVEL))
  }
  fs.renameSync(partial, file)
}

/** The jobs of a seed, and their data, which is written under `folder` when it is first asked for. */
export function invent(seed, count, folder) {
  const choices = createChoices(seed)
  const sources = inventSources(choices)
  const datasets = datasetsOf(sources)
  async function fileOf(name, size) {
    const { zstdOf } = datasets[name]
    if (!zstdOf) return ensureFile(datasets, name, size, folder)
    const source = await fileOf(zstdOf, size)
    const file = path.join(path.dirname(source), name)
    if (!fs.existsSync(file)) await writeZstd(source, file)
    return file
  }
  return { jobs: inventJobs(sources, choices, count), datasets, fileOf }
}
