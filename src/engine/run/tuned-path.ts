/** All that the run and the tuned path know of each other. Without a tuned path, a run gives the same result. */
import type { OriginalText, Reader } from '../model/format.ts'
import type { Place } from '../model/place.ts'
import type { Plan } from '../plan/plan.ts'
import type { Scan } from '../plan/scan.ts'
import type { Sizes } from '../plan/sizes.ts'
import type { Chain } from './chain.ts'
import type { Intake } from './intake.ts'
import type { Output } from './output.ts'
import type { Counts, Fault } from './run-types.ts'
import type { Warnings } from './warnings.ts'

export type StartTunedPath = (run: TunedHost, sizes: Sizes) => TunedPath

export interface TunedPath {
  /** Takes the bytes of an input whose scan is tuned, and leaves to `reader` whatever is not ordinary. */
  intake(scan: Scan, reader: Reader): Intake
  /** After each batch of records that came through no intake: lets the tuned path write the results. */
  speedUpWriter(): void
  /** Before the stages yield what they have held. */
  endInput(): void
  close(): void
}

/** The run, as the tuned path sees it. */
export interface TunedHost {
  readonly plan: Plan
  /** To be set before each record that is sent into the stages. */
  readonly place: Place
  /** The tuned path adds the records that it reads, and the results that it writes itself. */
  readonly counts: Pick<Counts, 'recordsRead' | 'results'>
  readonly chain: Pick<Chain, 'entrance' | 'tunedEntrance' | 'stages' | 'stopped'>
  readonly output: Pick<Output, 'buffer' | 'writer' | 'writeQuicklyWith'>
  readonly warnings: Pick<Warnings, 'needs' | 'replacesInput' | 'keepInputBecause'>
  /** True once no more input is wanted. */
  readonly stopped: boolean
  /** Tries to write a result, which may hold `RawText`. If it gives false nothing was written. */
  writeQuickly(result: unknown): boolean
  /** Reports a bad record. */
  report(
    message: string,
    where: { file: string; line: number; index?: number; text?: OriginalText },
    stage?: Fault['stage'],
  ): void
}
