// Compiles the AssemblyScript kernels to dist/, unless they are newer than their sources.
import fs from 'node:fs'
import path from 'node:path'

const NAMES = process.env.PXI_KEEP_NAMES ? '--debug ' : ''
const FLAGS = `${NAMES}-O3 --noAssert --runtime stub --use abort= --disableWarning 201 --enable simd`
const KERNELS = [
  {
    folder: 'src/engine/tuned/kernel',
    target: 'dist/kernel.wasm',
    shares: [
      'src/engine/tuned/abi.ts',
      'src/engine/verbs/grouping/word-kinds.ts',
      'src/engine/verbs/sorting/entry-layout.ts',
    ],
    flags: `${FLAGS},threads --importMemory --noExportMemory --sharedMemory --initialMemory 1 --maximumMemory 16384`,
  },
  { folder: 'src/engine/formats/parquet/kernel', target: 'dist/parquet.wasm', shares: [], flags: FLAGS },
  { folder: 'src/engine/io/packings/kernel', target: 'dist/blocks.wasm', shares: [], flags: FLAGS },
]

export async function buildKernel() {
  for (const kernel of KERNELS) await compile(kernel)
}

async function compile({ folder, target, shares, flags }) {
  const sources = [
    import.meta.filename,
    ...shares,
    ...fs.readdirSync(folder).map((name) => `${folder}/${name}`),
  ]
  const changed = (file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0
  if (sources.every((file) => changed(file) < changed(target))) return

  fs.mkdirSync(path.dirname(target), { recursive: true })
  const { default: asc } = await import('assemblyscript/asc')
  const { error, stderr } = await asc.main(
    [`${folder}/index.ts`, '--outFile', target, ...flags.split(/\s+/)],
    {
      // Decorators on functions are not TypeScript, so the sources keep them in comments for the linter's sake.
      readFile(name, base) {
        const file = path.resolve(base, name)
        return fs.existsSync(file) ? fs.readFileSync(file, 'utf8').replaceAll('// @inline', '@inline') : null
      },
    },
  )
  if (error) throw new Error(`The kernel does not compile:\n${stderr}`)
}
