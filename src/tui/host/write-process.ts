/** What runs in the process that `FileWriter` starts. */
import net from 'node:net'
import { deliver } from '../../engine/deliver/deliver.ts'
import { loadRegistry } from '../../engine/extensions/user-module.ts'
import { streamInput } from '../../engine/io/inputs.ts'
import { messageOf } from '../../engine/system/errors.ts'
import { plural } from '../model/wording.ts'
import { inputsOf } from '../preview/spooled.ts'
import type { Message } from '../state/state.ts'
import type { WriteOrder, WriteReply } from './writer.ts'

const PROGRESS_EVERY_MS = 100

export function serveWrite(): void {
  const end = (message: Message): void =>
    void process.send!({ type: 'writeEnded', message } satisfies WriteReply, () => process.exit())
  const fail = (error: unknown): void =>
    end({ text: `Nothing was written: ${messageOf(error).split('\n')[0]}`, isProblem: true })
  process.on('uncaughtException', fail)
  process.once('message', (order: WriteOrder) => write(order).then(end, fail))
}

async function write({ pipeline, piped }: WriteOrder): Promise<Message> {
  const inputs = inputsOf(
    pipeline,
    (name) => Object.hasOwn(piped, name) && streamInput(name, new net.Socket({ fd: piped[name] })),
  )
  const ignore = (): void => {}
  let told = 0
  const { results, faults, refusals, readFailures } = await deliver({
    pipeline,
    registry: await loadRegistry(pipeline),
    inputs,
    listener: {
      fault: ignore,
      note: ignore,
      printError: ignore,
      print: ignore,
      progress(bytes) {
        if (Date.now() - told < PROGRESS_EVERY_MS) return
        told = Date.now()
        process.send!({ type: 'writeProgressed', bytes } satisfies WriteReply)
      },
    },
  })
  if (refusals.length > 0) return { text: refusals[0], isProblem: true }
  const flaws = [
    ...(faults > 0 ? [`${plural(faults, 'bad record')} left out`] : []),
    ...readFailures.map(messageOf),
  ]
  const text = [`Wrote ${plural(results, 'record')} to ${pipeline.options.output}`, ...flaws].join('; ')
  return { text, isProblem: flaws.length > 0 }
}
