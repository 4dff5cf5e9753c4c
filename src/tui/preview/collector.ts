import { stringifyJson } from '../../engine/formats/json/stringify.ts'
import { isPlainObject } from '../../engine/values/kinds.ts'
import { pathKey, type Path } from '../model/path.ts'
import type { Records, Sample } from '../model/protocol.ts'
import { closeOff } from './outline.ts'

export const LONGEST_SAMPLE = 2 ** 21
const AVERAGE_SAMPLE = 2 ** 15
const DEEPEST_CODE = 8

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
  const codes = json.length <= AVERAGE_SAMPLE && /null|\dZ"/.test(json) ? codesIn(value, []) : []
  return codes.length > 0 ? { json, codes: Object.fromEntries(codes) } : sampleFrom(json)
}

export function sampleFrom(json: string): Sample {
  if (json.length <= LONGEST_SAMPLE) return { json }
  const beginning = json.slice(0, LONGEST_SAMPLE)
  const clipped = json.startsWith('"')
    ? `${beginning.replace(/\\+(?:u[\da-f]{0,3})?$/, '')}"`
    : closeOff(beginning)
  return { json: clipped || 'null', clipped: true }
}

function codesIn(value: unknown, path: Path): [key: string, code: string][] {
  if (typeof value === 'number') return Number.isFinite(value) ? [] : [[pathKey(path), String(value)]]
  if (value instanceof Date)
    return [[pathKey(path), value.toJSON() ? `date("${value.toJSON()}")` : 'new Date(NaN)']]
  if (path.length >= DEEPEST_CODE) return []
  if (Array.isArray(value)) return value.flatMap((item, index) => codesIn(item, [...path, index]))
  return isPlainObject(value)
    ? Object.entries(value).flatMap(([key, item]) => codesIn(item, [...path, key]))
    : []
}

function jsonOf(value: unknown): string {
  try {
    return stringifyJson(value) ?? JSON.stringify(`[${typeof value}]`)
  } catch {
    return JSON.stringify('[not JSON]')
  }
}
