/** `w`: writes the whole result to a file, in a process of its own, so that Esc always works. */
import type { ChildProcess } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import type { Writable } from 'node:stream'
import { versionOf } from '../../engine/deliver/identity.ts'
import { resolveTarget } from '../../engine/io/replacement.ts'
import type { Pipeline } from '../../engine/model/pipeline.ts'
import { builtFile } from '../../engine/system/installation.ts'
import type { Event, Message } from '../state/state.ts'
import type { Inputs } from './inputs.ts'
import { signalGroup, type Workspace } from './workspace.ts'

export interface WriteOrder {
  readonly pipeline: Pipeline
  /** By input name, the descriptor on which that input is sent. */
  readonly piped: Readonly<Record<string, number>>
}

export type WriteReply = Extract<Event, { type: 'writeProgressed' | 'writeEnded' }>

/** After stdin, stdout, stderr and the channel for messages. */
const FIRST_PIPE = 4

export class FileWriter {
  readonly #inputs: Inputs
  readonly #workspace: Workspace
  #running: { child: ChildProcess; target: string; cancelled: boolean } | undefined

  constructor(inputs: Inputs, workspace: Workspace) {
    this.#inputs = inputs
    this.#workspace = workspace
  }

  start(pipeline: Pipeline, file: string, replaces: boolean, tell: (event: Event) => void): void {
    const output = file.replace(/^~(?=\/)/, () => process.getBuiltinModule('node:os').homedir())
    const spools = [...this.#inputs.spools]
    const refusal = refusalOf(
      output,
      spools.every(([, spool]) => spool.isWhole),
    )
    if (refusal) return tell({ type: 'writeEnded', message: { text: refusal, isProblem: true } })
    const version = versionOf(output)
    if (version && !replaces) return tell({ type: 'fileExists', file })

    const child = process
      .getBuiltinModule('node:child_process')
      .fork(builtFile('explorer-process.cjs'), ['write'], {
        execArgv: [],
        env: { ...process.env, TMPDIR: this.#workspace.scratch() },
        stdio: ['ignore', 'ignore', 'ignore', 'ipc', ...spools.map(() => 'pipe' as const)],
        serialization: 'advanced',
        detached: true,
      })
    const running = (this.#running = { child, target: output, cancelled: false })
    const options = {
      ...pipeline.options,
      output,
      inPlace: false,
      diff: false,
      splitBy: undefined,
      fromEnd: false,
      follow: false,
      saveAs: undefined,
    }
    const piped = Object.fromEntries(spools.map(([name], index) => [name, FIRST_PIPE + index]))
    child.send({ pipeline: { ...pipeline, options }, piped } satisfies WriteOrder)
    spools.forEach(
      ([, spool], index) => void feed(spool.replay(), child, child.stdio[FIRST_PIPE + index] as Writable),
    )

    let last: Message | undefined
    child.on('message', (reply: WriteReply) =>
      reply.type === 'writeEnded' ? (last = reply.message) : tell(reply),
    )
    child.on(
      'error',
      (error) => (last ??= { text: `Nothing was written: ${error.message}`, isProblem: true }),
    )
    child.on('close', () => {
      this.#stop()
      const unwritten = running.cancelled
        ? { text: 'Cancelled. Nothing was written' }
        : { text: 'The run ended early. Nothing was written', isProblem: true }
      tell({
        type: 'writeEnded',
        message: last ?? (versionOf(output) === version ? unwritten : { text: `Wrote ${file}` }),
      })
    })
  }

  cancel(): void {
    if (!this.#running) return
    this.#running.cancelled = true
    signalGroup(this.#running.child, 'SIGKILL')
  }

  signal(signal: NodeJS.Signals): void {
    if (this.#running) signalGroup(this.#running.child, signal)
  }

  close(): void {
    this.#stop()
  }

  /** A process that is killed cannot remove its unfinished file, which has its id in the name. */
  #stop(): void {
    if (!this.#running) return
    const { child, target } = this.#running
    this.#running = undefined
    signalGroup(child, 'SIGKILL')
    try {
      const folder = path.dirname(resolveTarget(target))
      for (const name of fs.readdirSync(folder))
        if (name.startsWith(`.pxi-${child.pid}-`)) fs.rmSync(path.join(folder, name), { force: true })
    } catch {
      // There is no such folder, so nothing was written in it.
    }
  }
}

function refusalOf(output: string, hasWholeInput: boolean): string | undefined {
  if (output === '-' || /^\/dev\/(?:std|tty|fd)/.test(output)) return 'Name a file. P writes to the terminal'
  return hasWholeInput ? undefined : 'The pipe was longer than its spool, and can be read only once'
}

async function feed(blocks: AsyncIterable<Buffer>, child: ChildProcess, pipe: Writable): Promise<void> {
  // The process may stop reading early, as `head` makes it.
  pipe.on('error', () => {})
  try {
    for await (const block of blocks) if (await new Promise((done) => pipe.write(block, done))) return
    pipe.end()
  } catch {
    // The end of the pipe would pass for the end of the input.
    signalGroup(child, 'SIGKILL')
  }
}
