/** A plan in words, for `--explain`. No input is read, so it says what ordinary records will meet. */
import type { Path } from '../model/path.ts'
import type { FieldPath } from '../model/traits.ts'
import { fieldText } from '../paths/field-text.ts'
import type { Plan } from './plan.ts'
import type { Scan, Tuning } from './scan.ts'
import { SIZES } from './sizes.ts'
import { textOf } from './stages.ts'
import { readsWhole, type Strategy } from './strategy.ts'
import { threadCount } from './threads.ts'
import type { PlannedWriter } from './writer.ts'

const MEGABYTE = 2 ** 20

type Line = readonly [label: string, text: string]

export function explain(plan: Plan): string {
  if (plan.scans.length === 0 || plan.options.nullInput)
    return format([['reader', 'none'], ...stageLines(plan)])
  const texts = plan.scans.map((scan) =>
    format(
      'notBecause' in scan.tuned
        ? plainLines(plan, scan, scan.tuned.notBecause)
        : tunedLines(plan, scan, scan.tuned),
    ),
  )
  return [...new Set(texts)].join('\n')
}

function format(lines: readonly Line[]): string {
  return lines.map(([label, text]) => `${label.padEnd(9)}${text}\n`).join('')
}

function stageLines({ stages }: Plan): Line[] {
  return stages.map((stage) => {
    const verb = stage.verb.applier ? `${stage.verb.name} ` : ''
    return [`stage ${stage.position + 1}`, stage.path ? `path ${stage.path.text}` : verb + textOf(stage)]
  })
}

function plainLines(plan: Plan, { reader, path, fields }: Scan, reason: string): Line[] {
  return [
    ['reader', `${reader.name}, plain: ${reason}`],
    ['fields', path ? 'the matches of the path' : fields && reader.binary ? namesOf(fields) : 'all'],
    ...stageLines(plan),
    ['writer', plan.writer ? `${plan.writer.definition.name}, plain` : 'none'],
    ['threads', '1, as always on the plain path'],
  ]
}

function tunedLines(plan: Plan, { reader, path }: Scan, { strategies, unnested }: Tuning): Line[] {
  const { stages, threads, writer } = plan
  const [strategy] = unnested?.strategies ?? strategies
  const needsLines = path !== undefined && !takesElements(path)
  const advice = [
    needsLines &&
      "in one large document, start with a path such as '.rows[]' and test its matches with filter",
    strategy.kind === 'whole' &&
      stages.some(({ prepared }) => prepared.traits.wholeBecause) &&
      'name the fields that you use (.a.b), or put pick before the stage, and only those are built',
    threads.obstacle?.isStage === true && 'threads share only stages without state, effects or outside code',
  ]
  return [
    [
      'reader',
      `${reader.name}, tuned: SIMD scanner${needsLines ? ' for JSON Lines, plain for a larger document' : ''}`,
    ],
    ['fields', `${unnested ? `the scanner does stage 1; of its results, ` : ''}${fieldsLine(strategy)}`],
    ...stageLines(plan),
    ['writer', writer ? `${writer.definition.name}, ${writerLine(writer, strategy)}` : 'none'],
    ['threads', threadsLine(plan)],
    ...advice.filter((text) => text !== false).map((text): Line => ['faster', text]),
  ]
}

function takesElements({ segments }: Path): boolean {
  const last = segments.findLast(({ selectors }) => selectors.length !== 1 || selectors[0].kind !== 'name')
  return last?.selectors[0]?.kind === 'wildcard' && segments.every(({ descendant }) => !descendant)
}

function fieldsLine(strategy: Strategy): string {
  if (strategy.kind === 'whole') return `all, by generated readers: ${strategy.because}`
  const names = namesOf(strategy.reads)
  if (strategy.kind === 'hold')
    return `${names}; records are sorted as their text, and then: ${fieldsLine(strategy.afterwards[0])}`
  if (strategy.kind === 'screen')
    return `${names}, and ${namesOf(strategy.passing)} of each record that passes`
  const copies = strategy.kind === 'copy' || strategy.kind === 'rename'
  return copies && strategy.reads.length === 0 ? 'none become JavaScript values' : names
}

function namesOf(reads: readonly FieldPath[]): string {
  return readsWhole(reads) ? 'all' : [...new Set(reads.map(fieldText))].join(', ') || 'none'
}

function writerLine({ style, seenBecause }: PlannedWriter, strategy: Strategy): string {
  const { kind } = strategy.kind === 'hold' ? strategy.afterwards[0] : strategy
  if (kind === 'copy' || kind === 'match') return 'tuned: bytes are copied from the input'
  if (kind === 'splice' || kind === 'rename' || kind === 'extend')
    return 'tuned: bytes are copied around the keys that change'
  if (style) return 'tuned: generated for each shape'
  return `plain: ${seenBecause ?? 'only compact JSON and ordinary CSV or TSV, off a terminal, are tuned'}`
}

function threadsLine({ threads, options, scans }: Plan): string {
  const count = threadCount(options)
  if (count === 1) return options.threads === undefined ? '1: there is one core' : '1: --threads 1 is given'
  const total = scans.reduce((sum, { input }) => sum + (input.size ?? NaN), 0)
  const { threadsFrom } = SIZES
  const when = total >= threadsFrom ? '' : `, once the input passes ${threadsFrom / MEGABYTE} MB`
  return `${count}${when}${threads.obstacle ? `, but only to scan and filter: ${threads.obstacle.reason}` : ''}`
}
