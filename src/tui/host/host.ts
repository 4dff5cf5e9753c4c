import type { Pipeline, Stage } from '../../engine/model/pipeline.ts'
import type { Registry } from '../../engine/model/registry.ts'
import type { Pasted } from '../model/pasted.ts'
import type { Inputs } from './inputs.ts'
import type { PreviewClient } from './preview-client.ts'
import type { UsedFile, Versions } from './used-files.ts'
import type { FileWriter } from './writer.ts'

/** What only the command line knows: how a pipeline is spelled as a command, and the other way round. */
export interface CommandText {
  formatCommand(pipeline: Pipeline, registry: Registry): string
  readPasted(text: string, registry: Registry): Pasted | undefined
}

/** What a session needs of the world besides the terminal. All of it is at work before Ink has loaded. */
export interface Host extends CommandText {
  readonly colored: boolean
  readonly history: readonly (readonly Stage[])[]
  /** From before the first preview, so that a change made while Ink loads is not missed. */
  readonly firstVersions: Versions
  readonly inputs: Inputs
  readonly preview: PreviewClient
  readonly writer: FileWriter
  filesOf(pipeline: Pipeline, registry: Registry): UsedFile[]
  reloadRegistry(pipeline: Pipeline): Promise<Registry>
  /** Ctrl+Z. Returns after `fg`. */
  stopUntilContinued(): void
}
