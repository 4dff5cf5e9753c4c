/** The pipeline cannot run as it was given. The command ends with status 2. */
export class UsageError extends Error {
  override name = 'UsageError'
  /** The index in `Pipeline.stages` of the stage at fault, if one is. */
  stage?: number
}

/** Reading or writing failed part of the way. The command ends with status 1. */
export class IoError extends Error {
  override name = 'IoError'
}

/** The words for anything that user code can throw. */
export function messageOf(thrown: unknown): string {
  try {
    const message = (thrown as { message?: unknown } | null | undefined)?.message
    return typeof message === 'string' && message !== '' ? message : String(thrown)
  } catch {
    return 'an error that cannot be printed'
  }
}
