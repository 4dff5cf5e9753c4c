/** One worker thread. It boots, and then waits for its `WorkerSetup`, which is the first message. */
import type * as Threads from 'node:worker_threads'
import { builtFile } from '../../system/installation.ts'

/** Workers make only short-lived garbage, and a larger nursery would just cost memory. */
const NURSERY_MB = 6

const startedAhead: Thread[] = []

export class Thread {
  hasFailed = false
  readonly #threads = process.getBuiltinModule('node:worker_threads')
  readonly #worker: Threads.Worker
  readonly #port: Threads.MessagePort

  /** Throws where threads are forbidden or exhausted. */
  static obtain(): Thread {
    return startedAhead.pop() ?? new Thread()
  }

  /** For a later `obtain`. One that is never wanted does not keep the process alive. */
  static startAhead(): void {
    startedAhead.push(new Thread())
  }

  private constructor() {
    const { port1, port2 } = new this.#threads.MessageChannel()
    this.#port = port1
    this.#worker = new this.#threads.Worker(builtFile('worker.cjs'), {
      workerData: { port: port2 },
      transferList: [port2],
      execArgv: [],
      // Otherwise Node opens this process's own streams to pass theirs on.
      stdout: true,
      stderr: true,
      resourceLimits: { maxYoungGenerationSizeMb: NURSERY_MB },
    })
    this.#worker.on('error', () => (this.hasFailed = true))
    this.#worker.unref()
  }

  tell(message: unknown): void {
    this.#port.postMessage(message)
  }

  /** Its oldest message, if there is one. */
  receive(): unknown {
    return this.#threads.receiveMessageOnPort(this.#port)?.message
  }

  close(): void {
    this.#port.close()
    void this.#worker.terminate()
  }
}
