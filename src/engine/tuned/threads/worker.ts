/** The entry point of a worker thread. */
import { receiveMessageOnPort, workerData, type MessagePort } from 'node:worker_threads'
import { SLOT_SIZE } from '../abi.ts'
import { Kernel } from '../kernel.ts'
import { BlockWorker } from './block-worker.ts'
import type { AssignmentMessage, BlockMessage, HintMessage, WorkerSetup } from './messages.ts'
import { Ring } from './ring.ts'

const { port } = workerData as { readonly port: MessagePort }

/** Whatever it throws, such as `CannotPack`, ends the thread, and the main thread then reads all blocks itself. */
async function work({ shared, thread, ringFlags, slots }: WorkerSetup): Promise<void> {
  const kernel = new Kernel(shared, thread)
  const ring = new Ring(ringFlags)
  let latest: AssignmentMessage | undefined
  let worker: BlockWorker | undefined
  let hint: unknown
  let isWarm = false

  for (let claim = ring.claim(); claim; claim = ring.claim()) {
    try {
      for (let received; (received = receiveMessageOnPort(port));) {
        const message = received.message as AssignmentMessage | HintMessage
        if ('hint' in message) hint = message.hint
        else [latest, worker] = [message, undefined]
      }
      if (worker && claim.assignment === latest!.number) {
        const result = worker.read(claim.start, claim.end, slots + claim.slot * SLOT_SIZE, hint)
        // The launcher may save a code cache now. After the first message, V8's flags can change (optimiser.ts).
        if (!isWarm) (process as NodeJS.EventEmitter).emit('warm')
        isWarm = true
        port.postMessage({ slot: claim.slot, ...result } satisfies BlockMessage)
      }
    } finally {
      // Without a message, the main thread reads the block itself.
      ring.finish(claim.slot)
    }
    // This takes as long as a dozen blocks, so none is kept waiting for it.
    if (latest) worker ??= await BlockWorker.prepare(kernel, latest.assignment)
  }
}

port.once('message', work)
