import { stringifyJson } from '../../engine/formats/json/stringify.ts'
import type { Records, Sample } from '../model/protocol.ts'
import { closeOff } from './outline.ts'

export const LONGEST_SAMPLE = 2 ** 21
const AVERAGE_SAMPLE = 2 ** 15

/** Counts the records that pass one point, and keeps the first. They are copied at once: a stage may change them. */
export class Collector {
  count = 0
  readonly samples: Sample[] = []
  readonly #limit: number
  #room: number

  constructor(limit: number) {
    this.#limit = limit
    this.#room = LONGEST_SAMPLE + limit * AVERAGE_SAMPLE
  }

  get isFull(): boolean {
    return this.samples.length >= this.#limit || this.#room <= 0
  }

  add(value: unknown): void {
    this.count++
    if (this.isFull) return
    const sample = sampleOf(value)
    this.samples.push(sample)
    this.#room -= sample.json.length
  }

  /** `isEarly` says that the run was stopped at its limit, or is not yet over. */
  records(isEarly: boolean): Records {
    return { samples: this.samples, count: this.count, more: isEarly || this.count > this.samples.length }
  }
}

function sampleOf(value: unknown): Sample {
  const json = jsonOf(value)
  if (json.length <= LONGEST_SAMPLE) return { json }
  const clipped =
    typeof value === 'string'
      ? JSON.stringify(value.slice(0, LONGEST_SAMPLE))
      : closeOff(json.slice(0, LONGEST_SAMPLE))
  return { json: clipped || 'null', clipped: true }
}

function jsonOf(value: unknown): string {
  try {
    return stringifyJson(value) ?? JSON.stringify(`[${typeof value}]`)
  } catch {
    return JSON.stringify('[not JSON]')
  }
}
