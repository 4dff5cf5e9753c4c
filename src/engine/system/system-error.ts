import { messageOf } from './errors.ts'

/** Such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code
}

/** The system's words for a failed call, such as "no such file or directory", without its code and path. */
export function reasonOf(error: unknown): string {
  const errno = (error as NodeJS.ErrnoException | undefined)?.errno
  const known = errno && process.getBuiltinModule('node:util').getSystemErrorMap().get(errno)
  return known ? known[1] : messageOf(error)
}
