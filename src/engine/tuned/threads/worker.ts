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

  for (let claim = ring.claim(); claim; claim = ring.claim()) {
    try {
      for (let received; (received = receiveMessageOnPort(port));) {
        const message = received.message as AssignmentMessage | HintMessage
        if ('hint' in message) hint = message.hint
        else [latest, worker] = [message, undefined]
      }
      if (claim.assignment !== latest?.number) continue
      worker ??= await BlockWorker.prepare(kernel, latest.assignment)
      const result = worker.read(claim.start, claim.end, slots + claim.slot * SLOT_SIZE, hint)
      port.postMessage({ slot: claim.slot, ...result } satisfies BlockMessage)
    } finally {
      // Without a message, the main thread reads the block itself.
      ring.finish(claim.slot)
    }
  }
}

port.once('message', work)
