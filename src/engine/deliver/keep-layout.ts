/** `--keep-layout`: the edited text of one input, for stdout or `-o`. */
import type { Pipeline } from '../model/pipeline.ts'
import type { Sink } from '../model/sink.ts'
import { UsageError } from '../system/errors.ts'
import { visibleLines } from '../values/visible.ts'
import { type Edited, editInto } from './editing.ts'
import { identityOf } from './identity.ts'
import type { Runs } from './runs.ts'
import { encodedAs, survey, unsurveyed } from './text-style.ts'

export function checkKeepLayout({ to, options }: Pipeline): void {
  const clash = to !== undefined ? '--to' : options.follow ? '--follow' : options.nullInput && '--null-input'
  if (clash) throw new UsageError(`--keep-layout cannot be combined with ${clash}`)
}

/** A file keeps its encoding, unless it goes to a terminal. A pipe can be read only once, and comes out as UTF-8. */
export async function writeKeepingLayout(runs: Runs, sink: Sink, isTerminal = false): Promise<Edited> {
  const { pipeline, inputs, signal } = runs.setup
  const [input] = inputs
  if (inputs.length !== 1)
    throw new UsageError('--keep-layout writes one input. For several, use --in-place or --diff')
  const isFile = input.name !== '-' && input.name !== '/dev/stdin' && identityOf(input.name) !== undefined
  const found = isFile ? await survey(input, pipeline.options, signal) : unsurveyed()
  return editInto(runs, input, found, isTerminal ? shownSafely(sink) : encodedAs(found.storage, sink))
}

function shownSafely(terminal: Sink): Sink {
  const decoder = new TextDecoder()
  const shown = (bytes: Buffer): string =>
    visibleLines(decoder.decode(bytes, { stream: true }).replaceAll('\r\n', '\n'))
  return { write: (bytes) => terminal.write(Buffer.from(shown(bytes))) }
}
