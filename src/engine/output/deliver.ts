/** Runs a pipeline to where its options send the result: the given destination, `--output`, or `--in-place`. */
import fs from 'node:fs'
import { UsageError } from '../errors.ts'
import type { Pipeline } from '../pipeline/pipeline.ts'
import type { Registry } from '../pipeline/registry.ts'
import { type Delivered, Delivery, type DeliverySetup, type Ran } from './delivery.ts'
import { DescriptorSink, STDOUT, writeFailure } from './descriptor.ts'
import { GzipSink } from './gzip-sink.ts'
import { findAmongInputs, identityOf, namedDescriptor, statOf, versionOf } from './identity.ts'
import { checkInPlace, editInPlace } from './in-place.ts'
import { Replacement, resolveTarget } from './replacement.ts'
import type { Sink } from './sink.ts'

/** Throws a `UsageError` before anything is written, or an `IoError` for a failed write. */
export async function deliver(setup: DeliverySetup): Promise<Delivered> {
  const { pipeline, registry, inputs, destination } = setup
  const { inPlace, output } = pipeline.options
  if (inPlace) checkInPlace(pipeline, registry)
  checkRejects(pipeline, registry)
  const delivery = new Delivery(setup)
  try {
    if (inPlace) await editInPlace(delivery)
    else if (output !== undefined) await writeOutput(delivery, String(output))
    else await delivery.run(pipeline, inputs, destination)
    await delivery.save()
    return delivery.total
  } finally {
    delivery.close()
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

async function writeOutput(delivery: Delivery, name: string): Promise<void> {
  const { pipeline, inputs, destination } = delivery.setup
  const fd = namedDescriptor(name)
  if (fd === STDOUT && destination) await delivery.run(pipeline, inputs, destination)
  else if (fd !== undefined) await runInto(delivery, name, new DescriptorSink(fd, name), true)
  else if (statOf(name)?.isFile() === false) await writeDirectly(delivery, name)
  else await writeFile(delivery, name)
}

async function writeDirectly(delivery: Delivery, name: string): Promise<void> {
  let fd: number
  try {
    fd = fs.openSync(name, fs.constants.O_WRONLY | fs.constants.O_NOCTTY)
  } catch (error) {
    throw writeFailure(name, error)
  }
  try {
    await runInto(delivery, name, new DescriptorSink(fd, name), true)
  } finally {
    fs.closeSync(fd)
  }
}

async function writeFile(delivery: Delivery, name: string): Promise<void> {
  const { pipeline, registry, signal } = delivery.setup
  const isInput = findAmongInputs(name, pipeline, registry) !== undefined
  const isLive = Boolean(pipeline.options.follow)
  if (isInput && isLive) throw new UsageError(`--follow cannot write to ${name}, which it reads`)
  const version = versionOf(name)
  const file = new Replacement(name)
  try {
    const ran = await runInto(delivery, name, isLive ? committedAtOnce(file) : file, isLive)
    if (isInput) await delivery.replaceInput(name, file, ran, version)
    else if (ran.ending !== 'aborted') await file.commit(() => !signal?.aborted)
  } finally {
    file.close()
  }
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

function runInto(delivery: Delivery, name: string, file: Sink, isLive: boolean): Promise<Ran> {
  const { pipeline, inputs } = delivery.setup
  const sink = /\.gz$/i.test(name) ? new GzipSink(file, isLive) : file
  return delivery.runInto(pipeline, inputs, name, sink)
}
