/** Moves one input's bytes into an intake, at the pace that the output allows, and notices when input stalls. */
import type { ByteSource } from '../model/source.ts'
import type { Intake } from './intake.ts'

/** How long a block may take to fill before what it holds is passed on. */
const GATHER_MS = 20
/** The silence after which headers and delimiters are settled from what has come. */
export const STALL_MS = 500
const LAST_ASCII = 0x7f

export interface PumpHost {
  readonly stopped: boolean
  /**
   * What the source has said of its encoding during a read. Each is called just before the first byte beyond
   * ASCII, so that its place among the reports does not depend on the size of reads.
   */
  readonly remarks: (() => void)[]
  /** Called after each block. Waits while the stages or the output are behind. */
  pace(): Promise<void>
  /** Input has paused, so output should be flushed. */
  pause(): void
  stall(): void
  /** Waits for a promise, a time limit or the run's stop, whichever is first. True if the promise settled. */
  wait(promise: Promise<unknown>, limitMs?: number): Promise<boolean>
}

/** Waits for a read, or until the run stops. What is held back meanwhile goes out. */
export async function waitForInput(read: Promise<unknown>, host: PumpHost): Promise<void> {
  host.pause()
  if (await host.wait(read, STALL_MS)) return
  if (!host.stopped) host.stall()
  await host.wait(read)
}

/** Gives what made the source fail, if anything did. */
export async function pump(source: ByteSource, intake: Intake, host: PumpHost): Promise<unknown> {
  let failure: unknown
  let ended = false
  const failed = (error: unknown): number => {
    failure = error
    return 0
  }

  function read(into: Buffer): number | Promise<number> {
    try {
      const count = source.read(into)
      return typeof count === 'number' ? count : count.catch(failed)
    } catch (error) {
      return failed(error)
    }
  }

  async function catchUp(): Promise<void> {
    while (intake.backlog && !host.stopped) {
      intake.advance()
      await host.pace()
    }
  }

  async function readBlock(buffer: Buffer): Promise<void> {
    const { gathers } = intake
    const deadline = Date.now() + GATHER_MS
    let start = 0
    let end = 0
    async function passOnEarly(): Promise<void> {
      await catchUp()
      if (end > start && !host.stopped) intake.takeNow(buffer.subarray(start, end))
      start = end
      await host.pace()
    }

    do {
      let count = read(buffer.subarray(end))
      if (typeof count !== 'number') {
        if (!gathers || !(await host.wait(count, deadline - Date.now()))) {
          if (gathers || intake.backlog) await passOnEarly()
          await waitForInput(count, host)
        }
        if (!(await host.wait(count))) return
        count = await count
      }
      ended = count === 0
      const readTo = end + count
      if (host.remarks.length > 0) {
        while (end < readTo && buffer[end] <= LAST_ASCII) end++
        await passOnEarly()
        for (const remark of host.remarks.splice(0)) remark()
      }
      end = readTo
    } while (gathers && !ended && start === 0 && end < buffer.length)

    if (start > 0) await passOnEarly()
    else if (end > 0 && !host.stopped) intake.take(buffer.subarray(0, end))
  }

  while (!ended && !host.stopped) {
    if (intake.full) intake.advance()
    else await readBlock(intake.buffer())
    // The read that finds the end is no batch of its own: plugins get their last one when the stages end.
    if (!ended || intake.gathers) await host.pace()
  }
  await catchUp()
  return failure
}
