// Compiles the AssemblyScript kernel to dist/kernel.wasm, unless that is newer than its sources.
import fs from 'node:fs'
import path from 'node:path'

const FOLDER = 'src/engine/tuned/kernel'
const TARGET = 'dist/kernel.wasm'
const FLAGS = `-O3 --noAssert --runtime stub --use abort= --disableWarning 201 --enable simd,threads
  --importMemory --noExportMemory --sharedMemory --initialMemory 1 --maximumMemory 16384`

export async function buildKernel() {
  const sources = [
    import.meta.filename,
    `${FOLDER}/../abi.ts`,
    ...fs.readdirSync(FOLDER).map((name) => `${FOLDER}/${name}`),
  ]
  const changed = (file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0
  if (sources.every((file) => changed(file) < changed(TARGET))) return

  fs.mkdirSync(path.dirname(TARGET), { recursive: true })
  const { default: asc } = await import('assemblyscript/asc')
  const { error, stderr } = await asc.main(
    [`${FOLDER}/index.ts`, '--outFile', TARGET, ...FLAGS.split(/\s+/)],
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
