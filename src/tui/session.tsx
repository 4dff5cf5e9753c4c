/** The explorer's loop: an event goes through the reducer, and then the screen and the preview catch up. */
import type { Pipeline } from '../engine/model/pipeline.ts'
import type { Registry } from '../engine/model/registry.ts'
import { messageOf } from '../engine/system/errors.ts'
import { App } from './components/App.tsx'
import type { Host } from './host/host.ts'
import { Watcher, type FileChange } from './host/watcher.ts'
import { pipelineOf } from './state/draft.ts'
import { isTooSmall } from './state/layout.ts'
import { initialState, reduce, requestOf } from './state/reducer.ts'
import type { Effect, Ending, Event, State } from './state/state.ts'
import { Canvas } from './terminal/canvas.tsx'
import type { TerminalInput } from './terminal/keys.ts'
import { platformOf } from './terminal/platform.ts'
import { Terminal } from './terminal/terminal.ts'

export interface Farewell {
  readonly ending: Ending
  readonly pipeline: Pipeline
  readonly registry: Registry
}

export class Session {
  readonly #host: Host
  readonly #canvas = new Canvas()
  readonly #terminal: Terminal
  readonly #watcher: Watcher
  readonly #leave: (farewell: Farewell) => void
  #state: State
  #drawn: State | undefined
  #isDrawDue = false
  #isClosed = false

  constructor(host: Host, pipeline: Pipeline, registry: Registry, leave: (farewell: Farewell) => void) {
    this.#host = host
    this.#leave = leave
    this.#terminal = new Terminal(host.colored, {
      input: (inputs) => this.#take(inputs),
      resized: (size) => this.#dispatch({ type: 'resized', size }),
      hungUp: () => this.#perform({ type: 'leave', ending: 'quit' }),
    })
    this.#state = initialState(pipeline, registry, this.#terminal.size, host.history)
    this.#watcher = new Watcher(host.firstVersions, (changes) => this.#follow(changes))
    host.preview.listen((update) => this.#dispatch({ type: 'previewed', update }))
    host.inputs.listen((extent) => this.#dispatch({ type: 'measured', extent }))
  }

  /** Gives the terminal back. */
  close(): void {
    if (this.#isClosed) return
    this.#isClosed = true
    this.#terminal.close()
    this.#watcher.close()
    this.#canvas.close()
  }

  suspend(): void {
    if (platformOf().hasJobControl) this.#terminal.lend(() => this.#host.stopUntilContinued())
  }

  get #pipeline(): Pipeline {
    return pipelineOf(this.#state.draft, this.#state.registry)
  }

  #take(inputs: readonly TerminalInput[]): void {
    for (const input of inputs) {
      const { dialog, registry } = this.#state
      const typed =
        input.type === 'text' ? input.text : input.type === 'key' && input.name === 'enter' && '\r'
      if (input.type === 'paste')
        this.#dispatch({
          ...input,
          command: dialog ? undefined : this.#host.readPasted(input.text.replace(/\r\n?/g, '\n'), registry),
        })
      else if (!typed || !dialog || !('entry' in dialog) || isTooSmall(this.#state)) this.#dispatch(input)
      else {
        // It goes through the prompt's field, so that must have been drawn.
        this.#draw()
        this.#canvas.type(typed)
      }
    }
    this.#catchUp()
  }

  readonly #dispatch = (event: Event): void => {
    if (this.#isClosed) return
    this.#state = reduce(this.#state, event)
    for (const effect of this.#state.effects) this.#perform(effect)
    // Keys that waited for this answer may have changed the stages, and no later one of the old stages may follow.
    if (event.type === 'previewed' && !this.#isClosed) this.#host.preview.request(requestOf(this.#state))
    if (!this.#isDrawDue) setImmediate(() => this.#catchUp())
    this.#isDrawDue = true
  }

  #catchUp(): void {
    this.#isDrawDue = false
    if (this.#isClosed) return
    this.#draw()
    // Loading the watcher waits until the first records are on the screen.
    if (this.#state.preview.answer || this.#state.preview.problem)
      this.#watcher.watch(this.#host.filesOf(this.#pipeline, this.#state.registry))
    this.#host.preview.request(requestOf(this.#state))
  }

  #draw(): void {
    const state = this.#state
    if (state === this.#drawn || this.#isClosed) return
    this.#drawn = state
    const app = <App state={state} command={this.#command()} dispatch={this.#dispatch} />
    this.#terminal.draw(this.#canvas.frameOf(app, state.size.columns))
    this.#terminal.useMouse(state.mouse)
  }

  #command(): string {
    return this.#host.formatCommand(this.#pipeline, this.#state.registry)
  }

  #perform(effect: Effect): void {
    const { registry } = this.#state
    switch (effect.type) {
      case 'leave':
        this.close()
        return this.#leave({ ending: effect.ending, pipeline: this.#pipeline, registry })
      case 'copy':
        return this.#terminal.copy(effect.text)
      case 'copyCommand':
        return this.#terminal.copy(this.#command())
      case 'write':
        return this.#host.writer.start(this.#pipeline, effect.file, effect.replaces, (event) =>
          this.#dispatch(event),
        )
      case 'cancelWrite':
        return this.#host.writer.cancel()
      case 'suspend':
        return this.suspend()
      case 'redraw':
        return this.#terminal.redraw()
    }
  }

  async #follow(changes: readonly FileChange[]): Promise<void> {
    const { inputs, preview } = this.#host
    inputs.measure()
    // A log that grows all the time must not keep a long scan from ever ending.
    if (changes.every(({ role, grew }) => role === 'input' && grew)) await preview.finished()
    if (changes.some(({ role }) => role !== 'input')) preview.replaceProcess()
    this.#dispatch({ type: 'filesChanged' })
    if (!changes.some(({ role }) => role === 'module')) return
    try {
      this.#dispatch({ type: 'registryLoaded', registry: await this.#host.reloadRegistry(this.#pipeline) })
    } catch (error) {
      this.#dispatch({
        type: 'previewed',
        update: { problem: { kind: 'mistake', message: messageOf(error) } },
      })
    }
  }
}
