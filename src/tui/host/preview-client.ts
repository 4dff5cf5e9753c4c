/**
 * The explorer's side of the preview process. The process is replaced when it hangs, dies, or must change between
 * guarded and trusted. While it has work it speaks every tenth of a second, so silence means that it is stuck.
 */
import type { ChildProcess } from 'node:child_process'
import fs from 'node:fs'
import { builtFile } from '../../engine/system/installation.ts'
import type {
  PreviewOrder,
  PreviewReply,
  PreviewRequest,
  PreviewUpdate,
  SpoolFiles,
} from '../model/protocol.ts'
import { signalGroup, type Workspace } from './workspace.ts'

const HEAP_MB = 1024
const CHECK_EVERY_MS = 50
/** How many checks may find silence while a newer request waits, and while none does. */
const PATIENCE_WHEN_OUTDATED = 5
const PATIENCE = 80
/** Code that has given an answer is not likely to loop, and sorting all records can be silent for long. */
const PATIENCE_AFTER_ANSWER = 1200

interface Child {
  readonly process: ChildProcess
  readonly trusted: boolean
  /** The order that it last spoke of. */
  heard?: number
  lastWords: string
}

export class PreviewClient {
  readonly #workspace: Workspace
  readonly #spools: SpoolFiles
  readonly #timer = setInterval(() => this.#check(), CHECK_EVERY_MS)
  #child: Child | undefined
  #order: PreviewOrder | undefined
  #isWorking = false
  /** Counted, not timed, so that the time for which the explorer itself was held up does not count. */
  #silentChecks = 0
  #patience = PATIENCE
  #unheard: PreviewUpdate = {}
  #listener = (update: PreviewUpdate): void => void Object.assign(this.#unheard, update)
  #waiting: (() => void)[] = []

  constructor(workspace: Workspace, spools: SpoolFiles) {
    this.#workspace = workspace
    this.#spools = spools
  }

  listen(listener: (update: PreviewUpdate) => void): void {
    this.#listener = listener
    listener(this.#unheard)
  }

  /** Does nothing if it is the same as the last. */
  request(request: PreviewRequest): void {
    if (JSON.stringify(request) === JSON.stringify(this.#order?.request)) return
    this.#order = { id: (this.#order?.id ?? 0) + 1, request, spools: this.#spools }
    if (!this.#isWorking) this.#silentChecks = 0
    this.#isWorking = true
    this.#patience = PATIENCE
    if (request.trusted || this.#child?.trusted) this.replaceProcess()
    this.#send()
  }

  /** Settles once there is no work left. */
  finished(): Promise<void> {
    return this.#isWorking ? new Promise((resolve) => this.#waiting.push(resolve)) : Promise.resolve()
  }

  /** The next request is answered by a new process. */
  replaceProcess(): void {
    if (this.#child) signalGroup(this.#child.process, 'SIGKILL')
    this.#workspace.guard()
    this.#child = undefined
  }

  signal(signal: NodeJS.Signals): void {
    if (this.#child) signalGroup(this.#child.process, signal)
  }

  close(): void {
    clearInterval(this.#timer)
    this.replaceProcess()
  }

  #send(): void {
    this.#child ??= this.#start(this.#order!.request.trusted)
    // A failure to send means that it has died, which its exit tells.
    this.#child.process.send(this.#order!, () => {})
  }

  #start(trusted: boolean): Child {
    const scratch = this.#workspace.scratch()
    const started = process
      .getBuiltinModule('node:child_process')
      .fork(builtFile('explorer-process.cjs'), [], {
        execArgv: [...heapFlags(), ...(trusted ? [] : guardFlags(scratch))],
        env: { ...process.env, TMPDIR: scratch },
        stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
        serialization: 'advanced',
        // Without a terminal, nothing that it starts can draw on the screen.
        detached: true,
      })
    const child: Child = { process: started, trusted, lastWords: '' }
    this.#workspace.guard(started.pid)
    this.#silentChecks = 0
    started.stderr?.on(
      'data',
      (text: Buffer) => (child.lastWords = (child.lastWords + String(text)).slice(-8000)),
    )
    started.on('message', (reply: PreviewReply) => child === this.#child && this.#hear(child, reply))
    started.on('error', (error) => this.#lose(child, `The preview could not run: ${error.message}`))
    started.on('exit', (status, signal) => {
      fs.rm(scratch, { recursive: true, force: true }, () => {})
      // After its last words have been read.
      setTimeout(() => this.#lose(child, causeOfDeath(child.lastWords, status, signal)), 20).unref()
    })
    return child
  }

  #hear(child: Child, { id, update }: PreviewReply): void {
    child.heard = id
    this.#silentChecks = 0
    // The source belongs to no one order, and is sent only once.
    if (id !== this.#order?.id) return update?.source && this.#listener({ source: update.source })
    const isBeyondAnswer = update.activity?.kind === 'seeking' || update.activity?.kind === 'counting'
    if (update.answer?.partial || isBeyondAnswer) this.#patience = PATIENCE_AFTER_ANSWER
    if ('activity' in update && !update.activity) this.#finish()
    if (Object.keys(update).length > 0) this.#listener(update)
  }

  #finish(): void {
    this.#isWorking = false
    for (const resolve of this.#waiting.splice(0)) resolve()
  }

  #check(): void {
    const child = this.#child
    if (!this.#isWorking || child?.heard === undefined) return
    this.#silentChecks++
    if (child.heard !== this.#order?.id) {
      if (this.#silentChecks >= PATIENCE_WHEN_OUTDATED) this.#lose(child, '')
    } else if (this.#silentChecks === PATIENCE_WHEN_OUTDATED * 2)
      this.#listener({ activity: { kind: 'running', bytes: 0 } })
    else if (this.#silentChecks >= this.#patience && !child.trusted)
      this.#lose(child, 'Stopped, as it gave no answer. An endless loop?')
  }

  #lose(child: Child, message: string): void {
    if (child !== this.#child) return
    this.replaceProcess()
    // It was not the latest request that did this.
    if (child.heard !== undefined && child.heard !== this.#order?.id) return this.#send()
    this.#finish()
    this.#listener({ problem: { kind: 'stopped', message }, activity: undefined })
  }
}

function heapFlags(): string[] {
  return /--max.old.space.size/.test(process.env.NODE_OPTIONS ?? '')
    ? []
    : [`--max-old-space-size=${HEAP_MB}`]
}

/** Node's permission model: reading is free, writing only in `scratch`, and no programs. Threads share a scan. */
function guardFlags(scratch: string): string[] {
  const flag = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission'
  return [flag, '--allow-fs-read=*', `--allow-fs-write=${scratch}/*`, '--allow-worker', '--no-warnings']
}

function causeOfDeath(lastWords: string, status: number | null, signal: string | null): string {
  if (/out of memory|allocation failed|invalid (?:size|array length)/i.test(lastWords))
    return 'The preview ran out of memory'
  return signal ? `The preview was ended by ${signal}` : `The preview's process exited with status ${status}`
}
