/** Which files below a folder, or members of an archive, are inputs. */
import fs from 'node:fs'
import path from 'node:path'
import { findByFileName, parseFileName, type Registry } from '../model/registry.ts'
import { UsageError } from '../system/errors.ts'
import { reasonOf } from '../system/system-error.ts'

/** Among other files, these are documents and pictures. */
const SELDOM_DATA = ['md', 'markdown', 'svg']

/** Whether a folder or an archive passes over an entry of this name, and all below it. */
export function isPassedOver(entry: string): boolean {
  return (entry.startsWith('.') && !/^\.\.?$/.test(entry)) || entry === 'node_modules' || entry === '__MACOSX'
}

export function isReadAsMember(name: string, registry: Registry, of: 'folder' | 'archive'): boolean {
  const { extension = '', base } = parseFileName(name)
  // Excel keeps a lock file of this name beside an open workbook.
  if (SELDOM_DATA.includes(extension) || base.startsWith('~$')) return false
  return extension === 'zip' ? of === 'folder' : findByFileName(registry.readers, name) !== undefined
}

/** Regular files and links to them, in order of path. Throws a `UsageError` for a folder that cannot be listed. */
export function filesBelow(folder: string): string[] {
  const files: string[] = []
  function visit(name: string): void {
    let entries: fs.Dirent[]
    try {
      entries = fs.readdirSync(name, { withFileTypes: true })
    } catch (error) {
      throw new UsageError(`cannot read ${name}: ${reasonOf(error)}`)
    }
    const prefix = name.endsWith('/') || name.endsWith(path.sep) ? name : name + path.sep
    for (const entry of entries.filter((each) => !isPassedOver(each.name))) {
      const inner = prefix + entry.name
      if (entry.isDirectory()) visit(inner)
      else if (entry.isFile() || (entry.isSymbolicLink() && leadsToFile(inner))) files.push(inner)
    }
  }
  visit(folder)
  return files.sort()
}

function leadsToFile(link: string): boolean {
  try {
    return fs.statSync(link).isFile()
  } catch {
    return false
  }
}
