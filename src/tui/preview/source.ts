/** The first records as the reader gives them. They change far less often than the stages, so they are read apart. */
import { DETECTION_BYTES, detectReader } from '../../engine/formats/detect/detect.ts'
import { jsonReader } from '../../engine/formats/json/index.ts'
import { parseJson } from '../../engine/formats/json/parse.ts'
import { stringReader } from '../../engine/formats/text/index.ts'
import { bytesInput } from '../../engine/io/inputs.ts'
import { Opening } from '../../engine/io/opening.ts'
import { openText } from '../../engine/io/text-source.ts'
import type { Pipeline } from '../../engine/model/pipeline.ts'
import { findByFileName, findExtension, parseFileName, type Registry } from '../../engine/model/registry.ts'
import { chooseChunker, chooseReader } from '../../engine/plan/choices.ts'
import { isFields } from '../../engine/values/layout.ts'
import type { Source } from '../model/protocol.ts'
import { LONGEST_SAMPLE } from './collector.ts'
import { closeOff } from './outline.ts'
import { Pass, whole } from './pass.ts'
import type { Supply } from './supply.ts'

const OUTLINE_BYTES = 2 ** 18
const USUAL_COMPRESSION = 8
const REREAD_AFTER_MS = 100
const DEAF = { note() {}, printError() {} }

export interface SourceSetup {
  readonly pipeline: Pipeline
  readonly registry: Registry
  readonly supply: Supply
  readonly limit: number
  readonly signal: AbortSignal
}

/** The pipeline's reading alone. */
export function readingOf({ inputs, by, from, options }: Pipeline): Pipeline {
  return { inputs, by, from, with: 'id', stages: [], options: { ...options, failEarly: false } }
}

/**
 * Gives the source once, and again whenever a pipe has brought more of it. It is settled once it is known whether
 * the input is one huge document.
 */
export async function* readSource(
  setup: SourceSetup,
): AsyncGenerator<{ source: Source; isSettled: boolean }> {
  const { supply, signal, limit } = setup
  // Progress is counted in stored bytes.
  const hugeFrom = parseFileName(supply.inputs[0]?.name ?? '').packing
    ? LONGEST_SAMPLE / USUAL_COMPRESSION
    : LONGEST_SAMPLE
  for (;;) {
    const { size, isLive } = supply
    let isHuge = false
    const pass: Pass = new Pass({
      ...setup,
      input: supply.part(() => false),
      givesUp({ bytes, results, faultCount }) {
        isHuge = bytes > hugeFrom && results.count + faultCount === 0 && isJson(setup)
        return isHuge || faultCount > 10 * limit
      },
    })
    const { samples, count, more, faultCount } = (await pass.run()).answer()
    if (isHuge) {
      const json = await outlineOf(setup)
      const outline = { samples: [{ json, clipped: true }], count: 1, more: false, isOutline: true }
      return yield { source: outline, isSettled: true }
    }
    const fittingReader = faultCount > 0 && faultCount >= count ? await fittingReaderOf(setup) : undefined
    const isLast = !isLive || pass.ending === 'limit' || faultCount > 10 * limit
    const reader = count > 0 ? await actualReaderOf(setup) : undefined
    const source = { samples, count, more: more || !isLast, fittingReader, reader, detected: pass.detected }
    // A document that trickles in is not waited for, since a path can already give its first matches.
    yield { source, isSettled: isLast || count + faultCount > 0 || (size > 0 && supply.size === size) }
    if (isLast) return
    await new Promise((resolve) => setTimeout(resolve, count > 0 ? REREAD_AFTER_MS : 0))
    await supply.grownPast(size, signal)
  }
}

function isJson({ pipeline, registry, supply }: SourceSetup): boolean {
  const [first] = supply.inputs
  const reader = first.members ? undefined : chooseReader(pipeline, registry, first)
  return reader === jsonReader && chooseChunker(pipeline, registry).defersToReader === true
}

/** The reader of a folder's first file, or the one that the first bytes call for. */
async function actualReaderOf({ pipeline, registry, supply }: SourceSetup): Promise<string | undefined> {
  const [input] = supply.part(() => false).inputs
  if (!input) return undefined
  const reader = chooseReader(pipeline, registry, input)
  if (input.members || reader.binary) return reader.name
  const { from, options } = pipeline
  const opening = new Opening(input.open(), {
    input,
    reader,
    from,
    registry,
    options,
    chunker: chooseChunker(pipeline, registry, input),
    listener: DEAF,
    canWait: true,
  })
  try {
    const steps = opening.open()
    let step = steps.next()
    for (; !step.done; step = steps.next()) await step.value
    const opened = step.value
    return (opened.kind === 'archive' ? chooseReader(pipeline, registry, opened.members[0]) : opened.reader)
      .name
  } catch {
    // The run reports it.
    return undefined
  } finally {
    opening.close()
  }
}

/** Up to `length` bytes of the first input, unpacked and decoded. */
async function beginningOf({ supply, pipeline }: SourceSetup, length: number): Promise<string> {
  const text = openText(supply.part(() => false).inputs[0].open(), pipeline.options, DEAF)
  const bytes = Buffer.allocUnsafe(length + DETECTION_BYTES)
  let filled = 0
  try {
    for (let read = 1; read > 0 && filled < length; filled += read)
      read = await text.read(bytes.subarray(filled))
  } catch {
    // What came before the failure is still the beginning.
  } finally {
    text.close()
  }
  return bytes.toString('utf8', 0, filled)
}

/** The beginning of a document that is too large to wait for, as a document of its own. */
async function outlineOf(setup: SourceSetup): Promise<string> {
  const beginning = closeOff(await beginningOf(setup, OUTLINE_BYTES))
  // Through the reader, which accepts more than strict JSON.
  const input = whole([{ ...bytesInput('-', beginning), format: 'json' }])
  const pass = await new Pass({ ...setup, pipeline: { ...setup.pipeline, options: {} }, input }).run()
  return pass.results.samples[0]?.json ?? 'null'
}

/** A built-in format that the text fits, or else a plugin that makes records of it, or else plain lines. */
async function fittingReaderOf(setup: SourceSetup): Promise<string | undefined> {
  const { registry, pipeline, supply, signal } = setup
  const [first] = supply.inputs
  const chosen = chooseReader(pipeline, registry, first)
  if (chosen.binary || first.members) return undefined
  const text = await beginningOf(setup, DETECTION_BYTES)
  if (text.includes('\0')) return undefined
  const isWhole = Buffer.byteLength(text) < DETECTION_BYTES
  const detected = detectReader(text, isWhole)
  if (detected === chosen || findExtension(registry.readers, detected.name) !== detected) return undefined
  if (detected !== stringReader) return detected.name

  const input = whole([bytesInput('-', isWhole ? text : text.slice(0, text.lastIndexOf('\n') + 1))])
  for (const { name } of registry.readers.filter((reader) => reader.fromPlugin && reader !== chosen)) {
    const trial = { inputs: [], stages: [], with: 'id', from: name, options: {} }
    const ran = await new Pass({ pipeline: trial, registry, input, limit: 20, signal })
      .run()
      .catch(() => undefined)
    const records = ran?.results.samples.map(({ json }) => parseJson(json)) ?? []
    if (ran && records.length > 4 * ran.faultCount && records.every(isFields)) return name
  }
  // Any text can be read as lines. That is no news of a file whose name, or first bracket, says what it should be.
  return findByFileName(registry.readers, first.name) || /^\s*(?:\{|\[\s*[[{"])/.test(text)
    ? undefined
    : detected.name
}
