// Lets `npm start` and `npm test` work in a fresh clone: installs and builds, unless that has been done.
import { execSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'

// The last file that each step writes, so an interrupted step counts as not done.
const INSTALLED = 'node_modules/.package-lock.json'
const BUILT = 'dist/LICENSES.txt'

const changedAt = (file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0
const within = (folder) => fs.readdirSync(folder, { recursive: true }).map((name) => path.join(folder, name))

function step(title, command) {
  console.error(title)
  try {
    // Stdout is kept for the result of what follows.
    execSync(command, { stdio: ['ignore', process.stderr, 'inherit'] })
  } catch {
    console.error(`This failed: ${command}`)
    process.exit(1)
  }
}

const isLinked = fs.lstatSync('node_modules', { throwIfNoEntry: false })?.isSymbolicLink()
const canBuild = fs.existsSync(INSTALLED) && fs.existsSync('node_modules/esbuild')
if (!isLinked && !canBuild) {
  // npm passes its own flags down, as in `npm install --global git+…`, so the ones that matter are spelled out.
  const flags = '--global=false --location=project --include=dev --ignore-scripts --no-audit --no-fund'
  step('Installing dependencies…', `npm ci ${flags}`)
}

const builtAt = changedAt(BUILT)
const sources = [...within('src'), ...within('scripts'), 'package.json', INSTALLED]
if (sources.some((file) => changedAt(file) > builtAt)) step('Building…', 'node scripts/build.mjs')
