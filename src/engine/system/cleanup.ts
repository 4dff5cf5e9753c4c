/**
 * Removes temporary files however the process ends. A signal handler runs only when the event loop turns, so
 * it would keep Ctrl+C from stopping an endless loop: handlers exist only while there is a file to remove.
 */
import fs from 'node:fs'

// Those that end a process by default, but for the ones that Node or its profiler use, and crashes.
const FATAL_SIGNALS: readonly NodeJS.Signals[] = [
  'SIGHUP',
  'SIGINT',
  'SIGQUIT',
  'SIGTERM',
  'SIGABRT',
  'SIGALRM',
  'SIGUSR2',
  'SIGVTALRM',
  'SIGXCPU',
  'SIGIO',
  'SIGPWR',
  'SIGSTKFLT',
  'SIGSYS',
  'SIGTRAP',
]

const doomed = new Set<string>()

/** Call this before the file is created, so that no signal falls in between. */
export function removeAtExit(path: string): void {
  if (doomed.size === 0) {
    process.on('exit', removeAll)
    // First, so that handlers which defer to any other (as signal-exit does) find this one gone.
    for (const signal of FATAL_SIGNALS) process.prependListener(signal, onSignal)
  }
  doomed.add(path)
}

export function removeNow(path: string): void {
  try {
    fs.unlinkSync(path)
  } catch {
    // It has been renamed, or its folder is gone.
  }
  forget(path)
}

export function forget(path: string): void {
  if (!doomed.delete(path) || doomed.size > 0) return
  process.off('exit', removeAll)
  for (const signal of FATAL_SIGNALS) process.off(signal, onSignal)
}

/** While this holds, a call that blocks for long would keep signals waiting. */
export function signalsAreHandled(): boolean {
  return doomed.size > 0
}

/** Lets the handler run for a signal that has already arrived. */
export async function serveSignals(): Promise<void> {
  // Only between two immediates is the event loop sure to poll.
  await new Promise((resolve) => setImmediate(resolve))
  await new Promise((resolve) => setImmediate(resolve))
}

function removeAll(): void {
  for (const path of doomed) removeNow(path)
}

function onSignal(signal: NodeJS.Signals): void {
  removeAll()
  // A program with a handler of its own decides for itself whether to end.
  if (process.listenerCount(signal) === 0) process.kill(process.pid, signal)
}
