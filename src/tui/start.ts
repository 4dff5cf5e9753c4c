/**
 * Opens the explorer. The preview process is started first, so that it reads the first records while Ink, which
 * is in a bundle of its own, is still loading.
 */
import { reloadRegistry } from '../engine/extensions/user-module.ts'
import type { Pipeline } from '../engine/model/pipeline.ts'
import type { Registry } from '../engine/model/registry.ts'
import type { Input } from '../engine/model/source.ts'
import { builtFile, loadPackage } from '../engine/system/installation.ts'
import { addToHistory, readHistory } from './host/history.ts'
import type { CommandText, Host } from './host/host.ts'
import { checkInputs, Inputs } from './host/inputs.ts'
import { PreviewClient } from './host/preview-client.ts'
import { usedFiles, versionsOf } from './host/used-files.ts'
import { Workspace } from './host/workspace.ts'
import { FileWriter } from './host/writer.ts'
import type { Farewell, Session } from './session.tsx'
import { draftOf, plainRequestOf } from './state/draft.ts'

const ENDING_SIGNALS: readonly NodeJS.Signals[] = [
  'SIGINT',
  'SIGTERM',
  'SIGHUP',
  'SIGQUIT',
  'SIGABRT',
  'SIGALRM',
  'SIGUSR2',
  'SIGXCPU',
]

export interface Explored extends Farewell {
  /** The whole input, with what has been taken from pipes. */
  inputs(): Input[]
}

/** Settles when the user has left, and the terminal is as it was. */
export async function runExplorer(
  pipeline: Pipeline,
  registry: Registry,
  commandText: CommandText,
): Promise<Explored> {
  const { options } = pipeline
  const given = checkInputs(pipeline)
  const workspace = new Workspace()
  // The spools outlive the session, for `P`.
  process.on('exit', () => workspace.remove())
  const inputs = new Inputs(given, workspace.folder)
  const preview = new PreviewClient(workspace, inputs.spoolFiles)
  const writer = new FileWriter(inputs, workspace)
  const firstVersions = versionsOf(usedFiles(pipeline, registry, inputs.spoolFiles))
  preview.request(plainRequestOf(draftOf(pipeline), registry))

  let session: Session | undefined
  const suspend = (): void => session?.suspend()
  const close = (): void => {
    session?.close()
    preview.close()
    writer.close()
    process
      .off('uncaughtExceptionMonitor', close)
      .off('unhandledRejection', close)
      .off('exit', close)
      .off('SIGTSTP', suspend)
    for (const signal of ENDING_SIGNALS) process.off(signal, endBy)
  }
  const endBy = (signal: NodeJS.Signals): void => {
    close()
    workspace.remove()
    process.kill(process.pid, signal)
  }
  // Before any other handler, so that a last message is not lost with the alternate screen.
  process
    .on('uncaughtExceptionMonitor', close)
    .prependListener('unhandledRejection', close)
    .prependListener('exit', close)
  process.on('SIGTSTP', suspend)
  for (const signal of ENDING_SIGNALS) process.on(signal, endBy)

  const host: Host = {
    colored: options.color === 'always' || (options.color !== 'never' && !process.env.NO_COLOR),
    history: options.noHistory ? [] : readHistory(),
    firstVersions,
    inputs,
    preview,
    writer,
    ...commandText,
    filesOf: (edited, current) => usedFiles(edited, current, inputs.spoolFiles),
    reloadRegistry,
    stopUntilContinued() {
      for (const child of [preview, writer]) child.signal('SIGSTOP')
      process.off('SIGTSTP', suspend)
      // The whole job, as the terminal itself would stop it.
      process.kill(0, 'SIGTSTP')
      process.on('SIGTSTP', suspend)
      for (const child of [preview, writer]) child.signal('SIGCONT')
    },
  }
  try {
    const LoadedSession = await loadSession()
    const farewell = await new Promise<Farewell>(
      (leave) => (session = new LoadedSession(host, pipeline, registry, leave)),
    )
    if (!options.noHistory) addToHistory(farewell.pipeline.stages)
    return { ...farewell, inputs: () => inputs.whole(farewell.pipeline) }
  } finally {
    close()
  }
}

/** Ink decides on colour as it loads, and wrongly under CI=true. The screen takes colour out again if need be. */
async function loadSession(): Promise<typeof Session> {
  const { FORCE_COLOR } = process.env
  process.env.FORCE_COLOR = '1'
  try {
    return await loadPackage<{ result: Promise<typeof Session> }>(builtFile('explorer-screen.cjs')).result
  } finally {
    if (FORCE_COLOR === undefined) delete process.env.FORCE_COLOR
    else process.env.FORCE_COLOR = FORCE_COLOR
  }
}
