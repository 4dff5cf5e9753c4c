/** What the tuned reader must know of an input beyond its boundary: how text becomes values. */
import { numberCell } from '../../formats/cell-numbers.ts'
import { typedCell } from '../../formats/delimited/typed-cell.ts'
import { READERS } from '../../formats/index.ts'
import type { Boundary, LineParser } from '../../model/handover.ts'
import type { Options } from '../../model/pipeline.ts'
import { findExtension } from '../../model/registry.ts'
import { READS_NUMBERS, READS_TYPES } from '../abi.ts'

export interface Dialect {
  readonly isJson: boolean
  readonly lossy: boolean
  /** `--types` and `--numbers`, where they apply. */
  readonly types: boolean
  readonly numbers: boolean
  /** Makes a whole record of a line, where that is more than the line itself. */
  readonly parse: LineParser | undefined
  /** The value of an `UNSURE` cell. */
  readUnsure(text: string): unknown
}

export function dialectOf(boundary: Boundary, options: Options): Dialect {
  if (boundary.kind === 'rows') return textDialect(boundary.typed, Boolean(boundary.numbers))
  const plain = textDialect(false, false)
  if (!('reader' in boundary)) return { ...plain, isJson: true, lossy: Boolean(options.lossy) }
  const scannable = findExtension(READERS, boundary.reader)!.scannable!(options)
  if ('unescaped' in scannable) return { ...plain, readUnsure: scannable.unescaped }
  const parse = 'parser' in scannable ? scannable.parser?.() : undefined
  if (boundary.kind === 'lines') return { ...plain, parse }
  return { ...textDialect(options.types === true, options.numbers === true), parse }
}

function textDialect(types: boolean, numbers: boolean): Dialect {
  const readUnsure = numbers ? numberCell : typedCell
  return { isJson: false, lossy: false, types, numbers, parse: undefined, readUnsure }
}

/** As the kernel takes it. */
export function typingOf({ types, numbers }: Dialect): number {
  return (types ? READS_TYPES : 0) | (numbers ? READS_NUMBERS : 0)
}
