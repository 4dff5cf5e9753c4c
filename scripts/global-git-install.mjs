/**
 * Mends `npm install --global git+…`. npm prepares its temporary clone with a second `npm install`, which inherits
 * `--global`. That one replaces the folder being installed, dependencies and all, by a link to the clone, and the
 * clone is then deleted. So the link is turned back into a folder, which gets its dependencies from the clone.
 */
import fs from 'node:fs'
import path from 'node:path'

/** If this is such an install: removes the link, and gives the folder that now stands in its place. */
export function reclaimGlobalFolder() {
  const {
    _PACOTE_NO_PREPARE_: isGitClone,
    npm_config_global_prefix: prefix,
    npm_package_name: name,
  } = process.env
  if (!isGitClone || !prefix || !name) return undefined
  const folder = path.join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name)
  const isLinkToClone =
    fs.existsSync(folder) &&
    fs.lstatSync(folder).isSymbolicLink() &&
    fs.realpathSync(folder) === fs.realpathSync('.')
  if (!isLinkToClone) return undefined
  fs.unlinkSync(folder)
  fs.mkdirSync(folder, { recursive: true })
  return folder
}

export function copyDependencies(folder) {
  const { packages } = JSON.parse(fs.readFileSync('package-lock.json', 'utf8'))
  fs.rmSync(path.join(folder, 'node_modules'), { recursive: true, force: true })
  for (const [place, { dev }] of Object.entries(packages)) {
    if (place !== '' && !dev && fs.existsSync(place))
      fs.cpSync(place, path.join(folder, place), { recursive: true })
  }
}
