import fs from 'node:fs'
import path from 'node:path'

const PACKAGE_FOLDER = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/
const LICENSE_FILE = /^(?:licen[cs]e|copying|notice)/i

function noticeOf(folder) {
  const { name, version, license, author } = JSON.parse(
    fs.readFileSync(path.join(folder, 'package.json'), 'utf8'),
  )
  const texts = fs
    .readdirSync(folder)
    .filter((file) => LICENSE_FILE.test(file))
    .map((file) => fs.readFileSync(path.join(folder, file), 'utf8').trim())
  if (texts.length === 0 && !license) throw new Error(`${name} is bundled, but states no licence`)
  const stated = `The package holds no licence file. It states ${license}, by ${author?.name ?? author}.`
  return `${name} ${version}\n\n${texts.join('\n\n') || stated}\n`
}

/** The licences of the packages whose code is in esbuild's output, and of those in `otherFolders`. */
export function licenseText(bundles, otherFolders) {
  const bundled = bundles
    .flatMap(({ metafile }) => Object.values(metafile.outputs))
    .flatMap(({ inputs }) => Object.entries(inputs))
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .flatMap(([file]) => PACKAGE_FOLDER.exec(file) ?? [])
  const notices = [...new Set([...bundled, ...otherFolders])].map(noticeOf).sort()
  const heading = 'The files in this folder hold code from the following packages.\n'
  return [heading, ...notices].join(`\n${'-'.repeat(80)}\n\n`)
}
