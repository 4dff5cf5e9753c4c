import { onTestFinished } from 'vitest'
import { parsePipeline } from '../../src/cli/command.ts'
import { builtinRegistry } from '../../src/engine/extensions/builtins.ts'
import { loadRegistry } from '../../src/engine/extensions/user-module.ts'
import { folderWith } from '../support/command.js'

export const parse = (words, registry = builtinRegistry()) => parsePipeline(words, registry)

/** Makes a fresh folder with `files` the working folder, for the rest of the test. */
export function workIn(files) {
  const before = process.cwd()
  const folder = folderWith(files)
  process.chdir(folder)
  onTestFinished(() => process.chdir(before))
  return folder
}

/** The registry of a user module with this source. */
export function registryOf(source) {
  const config = `${folderWith({ 'module.cjs': source })}/module.cjs`
  return loadRegistry({ inputs: [], stages: [], options: { config } })
}

export const PLUGINS = `module.exports = {plugins: [{
  appliers: [{name: 'unless', func() {}}],
  serializers: [
    {name: 'mine', func() {}},
    {name: 'list', opts: [{key: 'mark', types: ['string'], args: ['--output', '-d']}], func() {}},
  ],
}]}`
