/** Runs a pipeline to where its options send the result: the given destination, `--output`, or `--in-place`. */
import fs from 'node:fs'
import { jsonWriter } from '../formats/json/index.ts'
import { DescriptorSink, STDOUT, writeFailure } from '../io/descriptor-sink.ts'
import { GzipSink } from '../io/packings/gzip-sink.ts'
import { Replacement, resolveTarget } from '../io/replacement.ts'
import type { Pipeline } from '../model/pipeline.ts'
import type { Registry } from '../model/registry.ts'
import type { Sink } from '../model/sink.ts'
import { chooseWriter } from '../plan/choices.ts'
import { UsageError } from '../system/errors.ts'
import {
  findAmongInputs,
  identityOf,
  isNamedInStages,
  namedDescriptor,
  statOf,
  versionOf,
} from './identity.ts'
import { checkInPlace, editInPlace } from './in-place.ts'
import { type Delivered, Runs, type DeliverSetup, type Ran } from './runs.ts'

/** Throws a `UsageError` before anything is written, or an `IoError` for a failed write. */
export async function deliver(setup: DeliverSetup): Promise<Delivered> {
  const { pipeline, registry, inputs, destination } = setup
  const { inPlace, output } = pipeline.options
  if (inPlace) checkInPlace(pipeline, registry)
  checkRejects(pipeline, registry)
  const runs = new Runs(setup)
  try {
    if (inPlace) await editInPlace(runs)
    else if (output !== undefined) await writeOutput(runs, String(output))
    else await runs.run(pipeline, inputs, destination)
    await runs.save()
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

async function writeOutput(runs: Runs, name: string): Promise<void> {
  const { pipeline, inputs, destination } = runs.setup
  const fd = namedDescriptor(name)
  if (fd === STDOUT && destination) await runs.run(pipeline, inputs, destination)
  else if (fd !== undefined) await runInto(runs, name, new DescriptorSink(fd, name), true)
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
    await runInto(runs, name, new DescriptorSink(fd, name), true)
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
    const ran = await runInto(runs, name, isLive ? committedAtOnce(file) : file, isLive, isInput)
    if (ran.results > 1) warnOfLinesInJson(runs, name, ran.results)
    if (isInput) await runs.replaceInput(name, file, ran, version)
    else if (ran.ending !== 'aborted') await file.commit(() => !signal?.aborted)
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

function runInto(runs: Runs, name: string, file: Sink, isLive: boolean, isInput = false): Promise<Ran> {
  const { pipeline, inputs } = runs.setup
  const sink = /\.gz$/i.test(name) ? new GzipSink(file, isLive) : file
  return runs.runInto(pipeline, inputs, name, sink, isInput)
}
