/** Reading a spool from another process: a file that grows until a mark beside it says that the pipe has ended. */
import fs from 'node:fs'
import { resolveInputs } from '../../engine/io/inputs.ts'
import { seekableFile } from '../../engine/io/seekable.ts'
import type { Pipeline } from '../../engine/model/pipeline.ts'
import type { Input } from '../../engine/model/source.ts'

const POLL_MS = 25

export function endMarkOf(spool: string): string {
  return `${spool}.ended`
}

export function hasEnded(spool: string): boolean {
  return fs.existsSync(endMarkOf(spool))
}

export function pause(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, POLL_MS))
}

/** The pipeline's inputs, with what `standIn` gives for a name in the place of that input. */
export function inputsOf({ inputs, options }: Pipeline, standIn: (name: string) => Input | false): Input[] {
  if (options.nullInput) return []
  return (inputs.length > 0 ? inputs : ['-']).map(
    (name, index) =>
      standIn(name) ||
      resolveInputs([name], { ...options, follow: options.follow && index === inputs.length - 1 })[0],
  )
}

export function spooledInput(name: string, spool: string): Input {
  return {
    name,
    get size() {
      return fs.statSync(spool).size
    },
    open() {
      let fd: number | undefined = fs.openSync(spool, 'r')
      const read = (into: Buffer): number | Promise<number> => {
        if (fd === undefined) return 0
        // Asked before reading, or the last bytes could arrive between the two.
        const isComplete = hasEnded(spool)
        const length = fs.readSync(fd, into, 0, into.length, null)
        return length > 0 || isComplete ? length : pause().then(() => read(into))
      }
      const close = (): void => {
        if (fd !== undefined) fs.closeSync(fd)
        fd = undefined
      }
      const seekable = hasEnded(spool) ? seekableFile(fd, fs.fstatSync(fd).size) : undefined
      return { read, close, seekable }
    },
  }
}
