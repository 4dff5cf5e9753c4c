/** Runs a pipeline to where its options send the result: the given destination, files of `-o`, or its inputs. */
import fs from 'node:fs'
import { jsonWriter } from '../formats/json/index.ts'
import { DescriptorSink, STDOUT, writeFailure } from '../io/descriptor-sink.ts'
import { packedByName } from '../io/packings/index.ts'
import { Replacement, resolveTarget } from '../io/replacement.ts'
import type { Pipeline } from '../model/pipeline.ts'
import type { Registry } from '../model/registry.ts'
import type { Sink } from '../model/sink.ts'
import { chooseWriter } from '../plan/choices.ts'
import { UsageError } from '../system/errors.ts'
import type { Edited } from './editing.ts'
import {
  findAmongInputs,
  identityOf,
  isNamedInStages,
  namedDescriptor,
  statOf,
  versionOf,
} from './identity.ts'
import { checkInPlace, editEach } from './in-place.ts'
import { checkKeepLayout, writeKeepingLayout } from './keep-layout.ts'
import { type Delivered, Runs, type DeliverSetup, type Ran } from './runs.ts'
import { checkSplit, writeSplit } from './split.ts'

/** Throws a `UsageError` before anything is written, or an `IoError` for a failed write. */
export async function deliver(setup: DeliverSetup): Promise<Delivered> {
  const { pipeline, registry } = setup
  const { inPlace, diff, keepLayout, splitBy, output } = pipeline.options
  if (splitBy !== undefined) checkSplit(pipeline)
  else if (inPlace || diff) checkInPlace(pipeline)
  else if (keepLayout) checkKeepLayout(pipeline)
  checkRejects(pipeline, registry)
  const runs = new Runs(setup)
  try {
    if (splitBy !== undefined) await writeSplit(runs, output!)
    else if (inPlace || diff) await editEach(runs)
    else if (output !== undefined) await writeOutput(runs, output)
    else await writeToDestination(runs)
    await runs.finish()
    return runs.total
  } finally {
    runs.close()
  }
}

/** For a caller whose destination is stdout. By now the shell has emptied the file, unless it appends. */
export function checkStdout(pipeline: Pipeline, registry: Registry): void {
  const { inPlace, output, rejects } = pipeline.options
  const fd = inPlace ? undefined : output === undefined ? STDOUT : namedDescriptor(String(output))
  if (fd === undefined) return
  const input = findAmongInputs(fd, pipeline, registry)
  if (input !== undefined)
    throw new UsageError(`the output is redirected to the input ${input}. To change a file, use --in-place`)
  if (
    rejects !== undefined &&
    namedDescriptor(String(rejects)) === undefined &&
    isSameFile(fd, String(rejects))
  )
    throw new UsageError(`--rejects ${rejects} is also the output. Name another file`)
}

function checkRejects(pipeline: Pipeline, registry: Registry): void {
  const { rejects, output } = pipeline.options
  if (rejects === undefined) return
  const name = String(rejects)
  if (findAmongInputs(namedDescriptor(name) ?? name, pipeline, registry) !== undefined)
    throw new UsageError(`--rejects ${name} would overwrite an input. Name another file`)
  if (isNamedInStages(name, pipeline))
    throw new UsageError(`--rejects ${name} would overwrite a file that a stage reads. Name another file`)
  if (output !== undefined && namedDescriptor(name) === undefined && isSameFile(String(output), name))
    throw new UsageError(`--rejects ${name} is also the output. Name another file`)
}

function isSameFile(one: string | number, other: string): boolean {
  if (statOf(other)) return identityOf(other) !== undefined && identityOf(one) === identityOf(other)
  try {
    return typeof one === 'string' && resolveTarget(one) === resolveTarget(other)
  } catch {
    return false
  }
}

async function writeToDestination(runs: Runs): Promise<void> {
  const { pipeline, inputs, destination } = runs.setup
  if (!pipeline.options.keepLayout || !destination)
    return void (await runs.run({ pipeline, inputs }, destination))
  refuseIfFlawed(runs, await writeKeepingLayout(runs, destination, destination.terminal))
}

function refuseIfFlawed(runs: Runs, { flaw }: Edited): boolean {
  const { name } = runs.setup.inputs[0] ?? {}
  if (flaw) runs.refuse(`${name === '-' ? 'the input' : name} cannot keep its layout: ${flaw}`)
  return Boolean(flaw)
}

async function writeOutput(runs: Runs, name: string): Promise<void> {
  const fd = namedDescriptor(name)
  if (fd === STDOUT && runs.setup.destination) await writeToDestination(runs)
  else if (fd !== undefined)
    refuseIfFlawed(runs, await runInto(runs, name, new DescriptorSink(fd, name), true))
  else if (statOf(name)?.isFile() === false) await writeDirectly(runs, name)
  else await writeFile(runs, name)
}

async function writeDirectly(runs: Runs, name: string): Promise<void> {
  let fd: number
  try {
    fd = fs.openSync(name, fs.constants.O_WRONLY | fs.constants.O_NOCTTY)
  } catch (error) {
    throw writeFailure(name, error)
  }
  try {
    refuseIfFlawed(runs, await runInto(runs, name, new DescriptorSink(fd, name), true))
  } finally {
    fs.closeSync(fd)
  }
}

async function writeFile(runs: Runs, name: string): Promise<void> {
  const { pipeline, registry, signal } = runs.setup
  const isInput = findAmongInputs(name, pipeline, registry) !== undefined
  const isLive = Boolean(pipeline.options.follow)
  if (isInput && isLive) throw new UsageError(`--follow cannot write to ${name}, which it reads`)
  const version = versionOf(name)
  const file = new Replacement(name)
  try {
    const edited = await runInto(runs, name, isLive ? committedAtOnce(file) : file, isLive, isInput)
    const { ran } = edited
    if (refuseIfFlawed(runs, edited)) return
    if (isInput) await runs.replaceInput(name, file, ran, version)
    else if (ran.ending !== 'aborted') await file.commit(() => !signal?.aborted)
    if (pipeline.options.keepLayout || runs.total.refusals.length > 0) return
    if (ran.results > 1) warnOfLinesInJson(runs, name, ran.results)
    if (isInput) warnOfLostComments(runs, name, ran)
  } finally {
    file.close()
  }
}

function warnOfLinesInJson(runs: Runs, name: string, results: number): void {
  const { pipeline, registry } = runs.setup
  const { raw, nul } = pipeline.options
  if (pipeline.to !== undefined || raw || nul || !/\.(?:geo)?json(?:\.\w+)?$/i.test(name)) return
  if (chooseWriter(pipeline, registry, name) !== jsonWriter) return
  runs.warn({
    kind: 'linesInJson',
    message: `${name} gets ${results} JSON values, but most programs expect one in such a file. Write --to array, or name it .jsonl`,
    fix: { to: 'array' },
  })
}

function warnOfLostComments(runs: Runs, name: string, ran: Ran): void {
  const index = runs.setup.inputs.findIndex((input) => identityOf(input.name) === identityOf(name))
  if (ran.inputs[index]?.style?.wouldLose !== 'comments') return
  runs.warn({
    kind: 'lostComments',
    message: `-o wrote ${name} anew, without its comments. To keep them, write --in-place in place of -o`,
    fix: { options: { inPlace: true, output: undefined } },
  })
}

/** Only a signal ends `--follow`, so its file is put in place with the first record, and grows there. */
function committedAtOnce(file: Replacement): Sink {
  let isCommitted = false
  return {
    write(bytes) {
      file.write(bytes)
      if (isCommitted) return
      isCommitted = true
      return file.commit()
    },
  }
}

async function runInto(
  runs: Runs,
  name: string,
  file: Sink,
  isLive: boolean,
  replacesInput = false,
): Promise<Edited> {
  const { pipeline, inputs } = runs.setup
  const sink = packedByName(name, file, isLive)
  if (pipeline.options.keepLayout) return writeKeepingLayout(runs, sink)
  return { ran: await runs.runInto(sink, { name, pipeline, inputs, replacesInput }), flaw: undefined }
}
