import { serveSignals } from '../system/cleanup.ts'

/** How long the event loop, and with it every signal handler, may be kept waiting between blocks. */
const TURN_MS = 50
/** A block that takes longer than this is interrupted between two records. */
const LONG_BLOCK_MS = 100
/** While records are quick, the clock would cost more than they do. */
const RECORDS_BETWEEN_LOOKS = 16

/** Says when synchronous work should give the event loop a turn. */
export class EventLoopClock {
  #lastTurn = Date.now()
  #blockStart = this.#lastTurn
  #lastLook = 0
  #untilLook = 0

  get due(): boolean {
    return Date.now() - this.#lastTurn >= TURN_MS
  }

  /** Cheap enough to ask before each record. */
  isOverdue(): boolean {
    if (--this.#untilLook > 0) return false
    const now = Date.now()
    this.#untilLook = now === this.#lastLook ? RECORDS_BETWEEN_LOOKS : 1
    this.#lastLook = now
    return now - this.#blockStart >= LONG_BLOCK_MS
  }

  beginBlock(): void {
    this.#blockStart = Date.now()
  }

  async take(): Promise<void> {
    await serveSignals()
    this.#lastTurn = this.#blockStart = Date.now()
  }
}
