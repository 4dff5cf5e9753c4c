/**
 * Reads a block without knowing what came before it. It guesses where a record starts, reads as far as the
 * records are ordinary, and guesses again. The main thread checks each guess, so a wrong one only wastes time.
 */
import { builtinRegistry } from '../../extensions/builtins.ts'
import { isContinuationByte } from '../../formats/json/lexical.ts'
import { Execution } from '../../run/execution.ts'
import { COMMA, LF } from '../../system/ascii.ts'
import { OUTPUT_SIZE, outputOf, prepareBlock } from '../blocks.ts'
import type { Kernel } from '../kernel.ts'
import { Lane, type Route } from '../lane.ts'
import type { BlockMessage, Finding, Job } from './messages.ts'

/** A block that needs more guesses than this is mostly not ordinary, and its boundary is left to the main thread. */
const MOST_GUESSES = 400
/** After a broken line the plain reader may need the next ones to find its feet. */
const LINES_AFTER_REFUSAL = 3

export class BlockWorker {
  readonly #kernel: Kernel
  readonly #job: Job
  #execution!: Execution
  #lane!: Lane
  /** The byte after which a record may start. */
  #separator = LF
  #faults: Finding['faults'][number][] = []
  #overflow: Buffer[] = []

  private constructor(kernel: Kernel, job: Job) {
    this.#kernel = kernel
    this.#job = job
  }

  static async prepare(kernel: Kernel, job: Job): Promise<BlockWorker> {
    const worker = new BlockWorker(kernel, job)
    const write = (bytes: Buffer): void => void worker.#overflow.push(Buffer.from(bytes))
    worker.#execution = await Execution.prepare(
      {
        pipeline: job.pipeline,
        registry: builtinRegistry(),
        inputs: [],
        destination: job.writer && { color: job.writer.color, terminal: job.writer.terminal, write },
        listener: {
          fault: (fault) =>
            worker.#faults.push({ ...fault, outputAt: worker.#execution.output.buffer.length }),
          note() {},
          printError() {},
        },
      },
      job.writer?.resume,
    )
    return worker
  }

  follow(route: Route): void {
    this.#lane = new Lane(this.#kernel, this.#execution, route)
    this.#separator = route.boundary.kind === 'jsonElements' ? COMMA : LF
  }

  read(block: Buffer, slot: number, hint: unknown): Omit<BlockMessage, 'slot'> {
    const { bytes } = this.#kernel
    const output = this.#execution.output.buffer
    const { byteOffset: address, length } = block
    const after = (at: number): number =>
      address + (block.indexOf(this.#separator, at - address) + 1 || length)
    const end = address + length
    output.use(bytes, outputOf(slot), outputOf(slot) + OUTPUT_SIZE)

    const findings: Finding[] = []
    let at = this.#separator === LF && !isContinuationByte(block[0]) ? address : after(address)
    const isValid = prepareBlock(bytes, at, end)
    for (let guess = 0; isValid && at < end && guess < MOST_GUESSES; guess++) {
      const finding = this.#readFrom(at, end, hint)
      if (finding) findings.push(finding)
      at = finding?.end ?? at
      // One line that reads well is too little to tell a record from the inside of one.
      const passed = finding && finding.values > 1 && this.#separator === LF ? LINES_AFTER_REFUSAL : 1
      for (let count = 0; count < passed; count++) at = after(at)
    }

    if (this.#overflow.length === 0) return { findings, overflow: undefined }
    output.flush()
    return { findings, overflow: Buffer.concat(this.#overflow.splice(0)) }
  }

  #readFrom(start: number, end: number, hint: unknown): Finding | undefined {
    const execution = this.#execution
    const { mergingStage } = this.#job
    const merging = mergingStage === undefined ? undefined : execution.chain.stages[mergingStage]
    if (hint !== undefined) merging?.takeHint?.(hint)
    const outputStart = execution.output.buffer.length
    execution.counts.recordsRead = execution.counts.results = 0
    const stretch = this.#lane.read(start, end, 1)
    if (stretch.end === start) return undefined
    return {
      ...stretch,
      start,
      results: execution.counts.results,
      outputStart,
      outputEnd: execution.output.buffer.length,
      faults: this.#faults.splice(0),
      partial: merging?.takePartial?.(),
    }
  }
}
