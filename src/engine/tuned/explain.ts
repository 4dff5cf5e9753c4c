/** The plan of a run in words, for `--explain`. It reads no input, so it says what ordinary records will meet. */
import type { ReaderDefinition, RecordSink } from '../formats/format.ts'
import type { Rest, RowStyle } from '../formats/handover.ts'
import type { FieldPath } from '../language/traits.ts'
import type { Path } from '../paths/path.ts'
import { chooseChunker, chooseReader, chooseWriter } from '../run/choices.ts'
import type { Execution } from '../run/execution.ts'
import { streamedPath } from '../run/feed.ts'
import { textOf } from '../run/plan.ts'
import type { Sizes } from '../run/run-types.ts'
import { sharingFor, threadCount, whyNotTuned, whyResultsAreSeen } from './conditions.ts'
import { readsWhole, strategiesFor, type Strategy } from './strategy.ts'

const IGNORING: RecordSink = { stopped: false, record() {}, bad() {}, note() {}, header() {} }
const MEGABYTE = 2 ** 20

type Line = readonly [label: string, text: string]

export function explain(execution: Execution, sizes: Sizes): string {
  const { pipeline, registry, inputs } = execution.setup
  const readers = new Set(inputs.map((input) => chooseReader(pipeline, registry, input)))
  if (readers.size === 0 || pipeline.options.nullInput)
    return format([['reader', 'none'], ...stageLines(execution)])
  return [...readers].map((reader) => format(linesFor(execution, reader, sizes))).join('\n')
}

function format(lines: readonly Line[]): string {
  return lines.map(([label, text]) => `${label.padEnd(9)}${text}\n`).join('')
}

function stageLines({ stages }: Execution): Line[] {
  return stages.map((stage) => {
    const verb = stage.verb.applier ? `${stage.verb.name} ` : ''
    return [`stage ${stage.position + 1}`, stage.path ? `path ${stage.path.text}` : verb + textOf(stage)]
  })
}

function linesFor(execution: Execution, reader: ReaderDefinition, sizes: Sizes): Line[] {
  const { pipeline, registry, destination } = execution.setup
  const writer = chooseWriter(pipeline, registry, destination?.name).name
  const path = streamedPath(execution, reader)
  const obstacle = whyNotTuned(execution) ?? whyNotScanned(execution, reader)
  if (obstacle) {
    return [
      ['reader', `${reader.name}, plain: ${obstacle}`],
      ['fields', path ? 'the matches of the path' : 'all'],
      ...stageLines(execution),
      ['writer', `${writer}, plain`],
      ['threads', '1, as always on the plain path'],
    ]
  }

  const input: Rest['kind'] = reader.streamsPaths ? (path ? 'jsonElements' : 'jsonLines') : 'rows'
  const output = styleOf(execution)
  const [strategy] = strategiesFor({ stages: execution.stages.slice(path ? 1 : 0), input, output })
  const sharing = sharingFor(execution)
  const advice: string[] = []
  if (path && !takesElements(path)) {
    advice.push("in one large document, start with a path such as '.rows[]' and test its matches with filter")
  }
  if (strategy.kind === 'whole' && execution.stages.some(({ prepared }) => prepared.traits.wholeBecause)) {
    advice.push('name the fields that you use (.a.b), or put pick before the stage, and only those are built')
  }
  if (typeof sharing === 'string' && sharing.startsWith('stage')) {
    advice.push(
      'threads need stages without state, effects or outside code; aggregate, count and countBy use them',
    )
  }
  return [
    [
      'reader',
      `${reader.name}, tuned: SIMD scanner${path && !takesElements(path) ? ' for JSON Lines, plain for a larger document' : ''}`,
    ],
    ['fields', fieldsLine(strategy)],
    ...stageLines(execution),
    ['writer', `${writer}, ${writerLine(execution, strategy, output)}`],
    ['threads', typeof sharing === 'string' ? `1: ${sharing}` : threadsLine(execution, sizes)],
    ...advice.map((text): Line => ['faster', text]),
  ]
}

function whyNotScanned(execution: Execution, reader: ReaderDefinition): string | undefined {
  const { options } = execution
  const chunker = chooseChunker(execution.setup.pipeline, execution.setup.registry)
  const setup = { options, sink: IGNORING, firstLine: 1, keepsText: false }
  if (chunker.name !== 'auto' || chunker.fromPlugin)
    return `the ${chunker.name} chunker is used; --by auto is faster`
  if (reader.fromPlugin) return 'it is a plugin'
  if (!chunker.open(reader, setup).handover) {
    return 'the scanner reads JSON, and delimited text with a header, double quotes and no option that alters cells'
  }
  if (reader.streamsPaths && options.inPlace) return '--in-place checks each record for what would be lost'
  return undefined
}

function takesElements({ segments }: Path): boolean {
  const last = segments.findLast(({ selectors }) => selectors.length !== 1 || selectors[0].kind !== 'name')
  return last?.selectors[0]?.kind === 'wildcard' && segments.every(({ descendant }) => !descendant)
}

/** A writer with columns settles only on records, so it is given one. */
function styleOf(execution: Execution): RowStyle['kind'] | undefined {
  const { writer, setup, options } = execution
  if (!writer?.settled || whyResultsAreSeen(execution)) return undefined
  const { color = false, terminal = false, name } = setup.destination ?? {}
  const sink = { write() {}, bad() {}, origin() {}, drain: async () => true }
  const trial = chooseWriter(setup.pipeline, setup.registry, name).create({
    options: { ...options, allColumns: false },
    sink,
    color,
    terminal,
    inputColumns: () => undefined,
  })
  trial.write({ column: 0 })
  trial.stall?.()
  return options.allColumns ? undefined : trial.settled?.()?.style?.kind
}

function fieldsLine(strategy: Strategy): string {
  if (strategy.kind === 'whole') return `all, by generated readers: ${strategy.because}`
  const names = namesOf(strategy.reads)
  if (strategy.kind === 'screen') return `${names}, and all of each record that passes`
  return strategy.kind === 'copy' && strategy.reads.length === 0 ? 'none become JavaScript values' : names
}

function namesOf(reads: readonly FieldPath[]): string {
  if (readsWhole(reads)) return 'all'
  const step = (key: string): string =>
    /^[A-Za-z_$][\w$]*$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`
  const names = reads.map((path) => path.map(step).join('').replace(/^\[/, '.['))
  return [...new Set(names)].join(', ') || 'none'
}

function writerLine(execution: Execution, { kind }: Strategy, output: RowStyle['kind'] | undefined): string {
  if (kind === 'copy') return 'tuned: bytes are copied from the input'
  if (kind === 'splice') return 'tuned: bytes are copied around the keys that change'
  if (output) return 'tuned: generated for each shape'
  return `plain: ${whyResultsAreSeen(execution) ?? 'only compact JSON and ordinary CSV or TSV, off a terminal, are tuned'}`
}

function threadsLine(execution: Execution, { threadsFrom }: Sizes): string {
  const count = threadCount(execution)
  if (count === 1)
    return execution.options.threads === undefined ? '1: there is one core' : '1: --threads 1 is given'
  const sizes = execution.setup.inputs.map(({ size }) => size ?? NaN)
  const total = sizes.reduce((sum, size) => sum + size)
  return total >= threadsFrom ? String(count) : `${count}, once the input passes ${threadsFrom / MEGABYTE} MB`
}
