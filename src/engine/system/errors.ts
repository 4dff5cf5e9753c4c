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

/** Whoever took the output has gone. The run ends quietly. */
export class ReaderLeft extends Error {}

/** The words for anything that user code can throw. */
export function messageOf(thrown: unknown): string {
  try {
    const message = (thrown as { message?: unknown } | null | undefined)?.message
    return typeof message === 'string' && message !== '' ? message : String(thrown)
  } catch {
    return 'an error that cannot be printed'
  }
}

/** The same, with a way out for code that has met a BigInt or text where it wanted a number. */
export function explanationOf(thrown: unknown): string {
  const message = messageOf(thrown)
  if (message.includes('--lossy')) return message
  if (/BigInt/.test(message) && (thrown instanceof TypeError || typeof thrown === 'string'))
    return `${message}. Integers beyond 2^53 are read as BigInt: convert one with Number(), or round them all with --lossy`
  if (/\.to(?:Fixed|Precision|Exponential) is not a function$/.test(message))
    return `${message}. Text and integers beyond 2^53 lack it: convert the value with Number(), or read it with --numbers or --lossy`
  return message
}
