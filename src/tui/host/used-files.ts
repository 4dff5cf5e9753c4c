import fs from 'node:fs'
import path from 'node:path'
import { filesOfStages } from '../../engine/deliver/identity.ts'
import { locateFile, locateInput } from '../../engine/io/inputs.ts'
import { isFunctionFile } from '../../engine/language/function-file.ts'
import type { Pipeline } from '../../engine/model/pipeline.ts'
import type { Registry } from '../../engine/model/registry.ts'
import type { SpoolFiles } from '../model/protocol.ts'

export interface UsedFile {
  /** An absolute path. */
  readonly file: string
  readonly role: 'input' | 'function' | 'module'
}

/** The files on which the preview depends. */
export function usedFiles(pipeline: Pipeline, registry: Registry, spools: SpoolFiles): UsedFile[] {
  const inputs = [
    ...pipeline.inputs
      .filter((name) => !Object.hasOwn(spools, name))
      .flatMap((name) => pathOf(name, locateInput)),
    ...filesOfStages(pipeline, registry).flatMap((name) => pathOf(name, locateFile)),
  ]
  const functions = pipeline.stages.flatMap(({ args }) => args.map(String)).filter(isFunctionFile)
  const used = (files: readonly string[], role: UsedFile['role']): UsedFile[] =>
    files.map((file) => ({ file: path.resolve(file), role }))
  return [
    ...used(inputs, 'input'),
    ...used(functions.map((text) => text.slice('fn:'.length)).filter(Boolean), 'function'),
    ...used(registry.modulePath ? [registry.modulePath] : [], 'module'),
  ]
}

/** By path. `undefined` for a file that is not there. */
export type Versions = Map<string, fs.Stats | undefined>

/** How the files stand now, except those that are `known`. */
export function versionsOf(files: readonly UsedFile[], known?: Versions): Versions {
  return new Map(files.map(({ file }) => [file, known?.has(file) ? known.get(file) : statOf(file)]))
}

export function statOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file)
  } catch {
    return undefined
  }
}

function pathOf(name: string, locate: typeof locateInput): string[] {
  try {
    const location = locate(name)
    return typeof location === 'string' ? [location] : []
  } catch {
    // A half-typed name, such as a lone `@`.
    return []
  }
}
