// The reducer with the preview's real jobs behind it, all in this process.
import path from 'node:path'
import { builtinRegistry } from '../../src/engine/extensions/builtins.ts'
import { Job } from '../../src/tui/preview/job.ts'
import { Memory } from '../../src/tui/preview/memory.ts'
import { readingOf, readSource } from '../../src/tui/preview/source.ts'
import { Supply } from '../../src/tui/preview/supply.ts'
import { initialState, reduce, requestOf } from '../../src/tui/state/reducer.ts'
import { eventsOf } from './session.js'

export class Driver {
  #memory = new Memory()
  #answered

  /** In the mode of browsing. */
  static async open(folder, name, { options = {}, ...pipeline } = {}) {
    const driver = new Driver()
    const given = { inputs: [path.join(folder, name)], stages: [], options, ...pipeline }
    driver.state = initialState(given, builtinRegistry(), { columns: 120, rows: 24 }, [])
    await driver.press('')
    await driver.press('<Enter>')
    return driver
  }

  /** Settles once the preview has nothing left to do. */
  async press(keys) {
    this.state = eventsOf(keys).reduce(reduce, this.state)
    while (this.#answered !== JSON.stringify(requestOf(this.state))) await this.#answer(requestOf(this.state))
    return this.state
  }

  async #answer(request) {
    const key = (this.#answered = JSON.stringify(request))
    const { registry } = this.state
    const { signal } = new AbortController()
    const supply = new Supply(request.pipeline, {})
    const publish = (update) => {
      if (key === JSON.stringify(requestOf(this.state)))
        this.state = reduce(this.state, { type: 'previewed', update })
    }
    const reading = readSource({
      pipeline: readingOf(request.pipeline),
      registry,
      supply,
      limit: request.limit,
      signal,
    })
    const { source } = (await reading.next()).value
    publish({ source })
    await new Job({
      request,
      registry,
      supply,
      source,
      signal,
      memory: this.#memory,
      publish,
      pulse() {},
    }).run()
  }
}
