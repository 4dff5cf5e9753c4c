import { describeWarning } from './fault-text.ts'
import type { Ledger, Listener, PlacedWarning } from './run-types.ts'

/** It can outlast a run, since `--in-place` has one for each file. */
export class WarningLedger implements Ledger {
  readonly #listener: Pick<Listener, 'warning' | 'note'>
  readonly #given = new Set<string>()
  readonly #suspicions = new Map<string, PlacedWarning>()
  readonly #cleared = new Set<string>()

  constructor(listener: Pick<Listener, 'warning' | 'note'>) {
    this.#listener = listener
  }

  give(warning: PlacedWarning, before?: () => void): void {
    const key = `${warning.stage?.number} ${warning.kind}`
    if (this.#given.has(key)) return
    this.#given.add(key)
    before?.()
    if (this.#listener.warning) this.#listener.warning(warning)
    else this.#listener.note(describeWarning(warning), '-')
  }

  suspect(subject: string, warning: PlacedWarning): void {
    if (!this.#suspicions.has(subject)) this.#suspicions.set(subject, warning)
  }

  clear(subject: string): void {
    this.#cleared.add(subject)
  }

  giveSuspicions(): void {
    for (const [subject, warning] of this.#suspicions) if (!this.#cleared.has(subject)) this.give(warning)
  }
}
