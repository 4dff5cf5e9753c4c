import fs from 'node:fs'

const LARGE = 2 ** 20
/** Of a long list of files, the last will do. */
const MOST_TRIED = 12

/** A guess at whether the command names a large file. A wrong one costs a few milliseconds. */
export function hasLargeInput(): boolean {
  return process.argv.slice(2).slice(-MOST_TRIED).some(isLargeFile)
}

function isLargeFile(word: string): boolean {
  try {
    // Most words are no files, and this test is the cheaper one.
    return fs.existsSync(word) && fs.statSync(word).size >= LARGE
  } catch {
    return false
  }
}
