/** Awkward input must never make the default slower than `--no-optimize`, nor change a byte. */
import path from 'node:path'
import { AWKWARD_DATASETS } from '../awkward-datasets.mjs'
import { sameBytes } from '../compare.mjs'
import { ensureFile } from '../generate.mjs'
import { race, run, SCRATCH, shellWords } from '../measure.mjs'
import { code, seconds, speedUp, table } from '../report.mjs'
import { pxi } from '../tools.mjs'

const PIPELINES = [['.n'], ['filter', '.n > 500'], ['x => ({...x, odd: x.n % 2})']]

async function measurePair(args, { repeats, limit }) {
  const commands = [pxi(...args), pxi(...args, '--no-optimize')]
  const outputs = ['tuned', 'plain'].map((name) => path.join(SCRATCH, name))
  for (const [i, command] of commands.entries()) {
    const { failure } = await run(command, { limit, outputFile: outputs[i] })
    if (failure) throw new Error(`pxi ${shellWords(args)}: ${failure}`)
  }
  if (!sameBytes(...outputs)) throw new Error(`pxi ${shellWords(args)}: --no-optimize gives other output`)
  return race(
    commands.map((command) => ({ command, repeats })),
    limit,
  )
}

export async function cliffs(settings) {
  const rows = []
  for (const name of Object.keys(AWKWARD_DATASETS).filter((each) => settings.only.test(each))) {
    const file = await ensureFile(AWKWARD_DATASETS, name, settings.rows, settings.data)
    const cells = []
    for (const stages of PIPELINES) {
      const [tuned, plain] = await measurePair([...stages, file, '--ignore-errors'], settings)
      cells.push(`${seconds(tuned)} / ${seconds(plain)} (${speedUp(tuned, plain)})`)
    }
    console.error(`${name}: ${cells.join(', ')}`)
    rows.push([code(name), ...cells])
  }
  const header = ['Input', ...PIPELINES.map((stages) => code(shellWords(stages)))]
  const legend = `Wall seconds by default / with \`--no-optimize\`, on about ${settings.rows / 1e5} MB each.`
  return { parts: [table(header, rows), legend] }
}
