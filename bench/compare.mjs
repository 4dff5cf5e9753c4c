/** Whether two outputs hold the same answer. Lines are parsed only where their bytes differ. */
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'

const READ_SIZE = 1 << 20
// A mean depends on the order of its additions.
const FRACTION_TOLERANCE = 1e-9

function* linesOf(file) {
  const fd = fs.openSync(file, 'r')
  const buffer = Buffer.allocUnsafe(READ_SIZE)
  let rest = ''
  try {
    for (let length; (length = fs.readSync(fd, buffer)) > 0;) {
      // Latin-1 is quick, and safe to cut anywhere.
      const lines = (rest + buffer.latin1Slice(0, length)).split('\n')
      rest = lines.pop()
      yield* lines
    }
    if (rest !== '') yield rest
  } finally {
    fs.closeSync(fd)
  }
}

const decode = (line) => Buffer.from(line, 'latin1').toString()
const isObject = (value) => typeof value === 'object' && value !== null

/** Allows for tools that think in typed columns: null for a missing key or empty cell, a number for a cell's digits. */
function sameValue(ours, theirs) {
  if (ours === theirs) return true
  if (theirs === null) return ours === undefined || ours === ''
  if (typeof theirs === 'number') {
    if (typeof ours === 'string') return ours !== '' && Number(ours) === theirs
    const isFraction = typeof ours === 'number' && !Number.isInteger(ours)
    return isFraction && Math.abs(ours - theirs) <= FRACTION_TOLERANCE * Math.abs(ours)
  }
  if (!isObject(ours) || !isObject(theirs) || Array.isArray(ours) !== Array.isArray(theirs)) return false
  if (Array.isArray(ours) && ours.length !== theirs.length) return false
  for (const key in ours) if (!sameValue(ours[key], theirs[key])) return false
  for (const key in theirs) if (!(key in ours) && theirs[key] !== null) return false
  return true
}

function sameLine(ours, theirs) {
  if (ours === theirs) return true
  try {
    return sameValue(JSON.parse(decode(ours)), JSON.parse(decode(theirs)))
  } catch {
    return false
  }
}

export const sameBytes = (ourFile, theirFile) => spawnSync('cmp', ['-s', ourFile, theirFile]).status === 0

/** Describes the first difference, or gives undefined. With `anyOrder` the lines are sorted, in memory. */
export function findDifference(ourFile, theirFile, { anyOrder = false } = {}) {
  if (sameBytes(ourFile, theirFile)) return undefined
  const open = (file) => (anyOrder ? [...linesOf(file)].sort().values() : linesOf(file))
  const [ourLines, theirLines] = [open(ourFile), open(theirFile)]
  const show = (line) => (line === undefined ? 'nothing' : decode(line).slice(0, 400))
  try {
    for (let number = 1; ; number++) {
      const [ours, theirs] = [ourLines.next().value, theirLines.next().value]
      if (!sameLine(ours, theirs)) return `line ${number} is ${show(theirs)}, but pxi gave ${show(ours)}`
      if (ours === undefined) return undefined
    }
  } finally {
    for (const lines of [ourLines, theirLines]) lines.return?.()
  }
}
