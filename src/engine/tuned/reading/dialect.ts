/** What the tuned reader must know of an input beyond its boundary: how text becomes values. */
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
}

export function dialectOf(boundary: Boundary, options: Options): Dialect {
  const plain = { isJson: false, lossy: false, types: false, numbers: false, parse: undefined }
  if (boundary.kind === 'rows') return { ...plain, types: boundary.typed, numbers: Boolean(boundary.numbers) }
  if (!('reader' in boundary)) return { ...plain, isJson: true, lossy: Boolean(options.lossy) }
  const scannable = findExtension(READERS, boundary.reader)!.scannable!(options)
  const parse = 'parser' in scannable ? scannable.parser?.(boundary.fields) : undefined
  if (boundary.kind === 'lines') return { ...plain, parse }
  return { ...plain, parse, types: options.types === true, numbers: options.numbers === true }
}

/** As the kernel takes it. */
export function typingOf({ types, numbers }: Dialect): number {
  return (types ? READS_TYPES : 0) | (numbers ? READS_NUMBERS : 0)
}
