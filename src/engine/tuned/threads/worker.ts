/** The entry point of a worker thread. */
import { receiveMessageOnPort, workerData } from 'node:worker_threads'
import { BlockWorker } from './block-worker.ts'
import { SLOT_SIZE } from '../blocks.ts'
import { Kernel } from '../kernel.ts'
import type { BlockMessage, HintMessage, RouteMessage, WorkerSetup } from './messages.ts'
import { Ring } from './ring.ts'

async function work({ shared, thread, ringFlags, slots, port }: WorkerSetup): Promise<void> {
  const kernel = new Kernel(shared, thread)
  const ring = new Ring(ringFlags)
  const routes = new Map<number, RouteMessage>()
  let worker: BlockWorker | undefined
  let route = 0
  let hint: unknown

  for (let claim = ring.claim(); claim; claim = ring.claim()) {
    try {
      for (let received; (received = receiveMessageOnPort(port));) {
        const message = received.message as RouteMessage | HintMessage
        if ('hint' in message) hint = message.hint
        else routes.set(message.number, message).delete(message.number - ring.size)
      }
      if (claim.route !== route) {
        const message = routes.get(claim.route)!
        worker ??= await BlockWorker.prepare(kernel, message.job)
        worker.follow(message.route)
        route = claim.route
      }
      const block = kernel.bytes.subarray(claim.start, claim.start + claim.length)
      const found = worker!.read(block, slots + claim.slot * SLOT_SIZE, hint)
      port.postMessage({ slot: claim.slot, ...found } satisfies BlockMessage)
    } finally {
      // Without a message, the main thread reads the block itself.
      ring.finish(claim.slot)
    }
  }
}

void work(workerData as WorkerSetup)
