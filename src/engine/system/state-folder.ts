import path from 'node:path'
import { UsageError } from './errors.ts'

export const SAVED_EXTENSION = '.jsonl'

/** Where saved results and the explorer's history are kept. It may not exist yet; create it with mode 0700. */
export function stateFolder(): string {
  const base = process.env.XDG_STATE_HOME
  // The XDG specification has a relative path ignored.
  if (base && path.isAbsolute(base)) return path.join(base, 'pxi')
  return path.join(process.getBuiltinModule('node:os').homedir(), '.local', 'state', 'pxi')
}

export function savedFolder(): string {
  return path.join(stateFolder(), 'saved')
}

/** The file behind `@name`. Every later release must find it there. */
export function savedPath(name: string): string {
  if (/^\.{0,2}$|[/\\\0]/.test(name))
    throw new UsageError(`"${name}" cannot name a saved result: use a plain name without a slash`)
  return path.join(savedFolder(), name + SAVED_EXTENSION)
}
