/** The entry point of a worker thread. */
import { receiveMessageOnPort, workerData } from 'node:worker_threads'
import { BlockWorker } from './block-worker.ts'
import { SLOT_SIZE } from './blocks.ts'
import { Kernel } from './kernel.ts'
import type { BlockMessage, RouteMessage, WorkerSetup } from './messages.ts'
import { Ring } from './ring.ts'

async function work({ shared, thread, ringFlags, slots, port }: WorkerSetup): Promise<void> {
  const kernel = new Kernel(shared, thread)
  const ring = new Ring(ringFlags)
  const routes = new Map<number, RouteMessage>()
  let worker: BlockWorker | undefined
  let route = 0

  for (let claim = ring.claim(); claim; claim = ring.claim()) {
    try {
      if (claim.route !== route) {
        for (let received; (received = receiveMessageOnPort(port));) {
          const message = received.message as RouteMessage
          routes.set(message.number, message)
          routes.delete(message.number - ring.size)
        }
        const message = routes.get(claim.route)!
        worker ??= await BlockWorker.prepare(kernel, message.job)
        worker.follow(message.route)
        route = claim.route
      }
      const found = worker!.read(slots + claim.slot * SLOT_SIZE, claim.length)
      port.postMessage({ slot: claim.slot, ...found } satisfies BlockMessage)
    } finally {
      // Without a message, the main thread reads the block itself.
      ring.finish(claim.slot)
    }
  }
}

void work(workerData as WorkerSetup)
