/**
 * Runs the manual. In a `console` block, a line that starts with `$ ` is a command (continued by a trailing
 * backslash) and the lines below it are its stdout and stderr. A block marked `file=NAME` is written to that file.
 * Each page runs in one bash, in a fresh home folder that holds the sample data and is shown as `~`.
 *
 * To put the real output into a page, for review as a diff: npx vitest run test/docs.test.js -t PAGE --update
 */
import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { bash, folderWith } from './support/command.js'
import { manualPages, SAMPLE_DATA, withBodies } from './support/pages.js'

const END_OF_OUTPUT = '\u001eend of output\u001e'

const quote = (text) => `'${text.replaceAll("'", `'\\''`)}'`

function commandsOf(block) {
  if (!block.body.startsWith('$ ')) throw new Error(`A console block must start with "$ ":\n${block.body}`)
  return block.body
    .split(/^\$ /m)
    .slice(1)
    .map((part) => {
      const [text] = /^(?:.*\\\n)*.*\n/.exec(part)
      return { text, shown: part.slice(text.length) }
    })
}

function scriptFor(block) {
  if (block.file) {
    const file = `"$HOME"/${quote(block.file.replace(/^~\//, ''))}`
    return `mkdir -p "$(dirname ${file})"; printf %s ${quote(block.body)} > ${file}\n`
  }
  // The status is handed on, so that a page can show `echo $?`.
  const run = ({ text }) =>
    `(exit $last_status); eval ${quote(text)}; last_status=$?; printf %s ${quote(END_OF_OUTPUT)}\n`
  return commandsOf(block).map(run).join('')
}

/** A page cannot show a missing last newline, and may leave a blank line before the next command. */
function asShown(output, shown) {
  const withoutEnd = (text) => text.replace(/\n+$/, '')
  if (withoutEnd(output) === withoutEnd(shown)) return shown
  return output === '' || output.endsWith('\n') ? output : `${output}\n`
}

/** The page as it would be with each command's real output. */
function runPage(page) {
  const blocks = page.blocks.filter((block) => block.file || block.language === 'console')
  const folder = folderWith()
  fs.cpSync(SAMPLE_DATA, folder, { recursive: true })
  const script = path.join(folderWith({ 'page.sh': blocks.map(scriptFor).join('') }), 'page.sh')
  // `cat` makes the output a real pipe, as /dev/stdout needs.
  const { stdout } = bash(`last_status=0 bash ${quote(script)} < /dev/null 2>&1 | cat`, { folder })
  const outputs = stdout.replaceAll(folder, '~').split(END_OF_OUTPUT).slice(0, -1)
  const withOutput = ({ text, shown }) => {
    if (outputs.length === 0) throw new Error(`The shell ended or timed out at: ${text}`)
    return `$ ${text}${asShown(outputs.shift(), shown)}`
  }
  const sessions = blocks.filter((block) => !block.file)
  return withBodies(
    page,
    sessions.map((block) => [block, commandsOf(block).map(withOutput).join('')]),
  )
}

function proseOf(page) {
  const emptied = page.blocks.map((block) => [block, ''])
  return withBodies(page, emptied)
}

/** The anchors that a Markdown host makes of a page's headings. */
function anchorsOf(page) {
  const anchor = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-')
  return [...proseOf(page).matchAll(/^#+ (.*)$/gm)].map((match) => anchor(match[1]))
}

function brokenLinks(page, pages) {
  const prose = proseOf(page).replace(/`[^`\n]*`/g, '')
  const links = [...prose.matchAll(/\]\((?![a-z]+:)([^)\s]+)\)/g)].map((match) => match[1])
  return links.filter((link) => {
    const [name, anchor] = link.split('#')
    const file = name ? path.resolve(path.dirname(page.file), name) : page.file
    const target = pages.find((each) => each.file === file)
    return anchor && target ? !anchorsOf(target).includes(anchor) : !fs.existsSync(file)
  })
}

const pages = manualPages()

for (const page of pages.filter(({ blocks }) => blocks.some((block) => block.language === 'console'))) {
  test(`${page.name} shows what its commands print`, async () => {
    await expect(runPage(page)).toMatchFileSnapshot(page.file)
  })
}

test('links within the manual lead somewhere', () => {
  const broken = pages.flatMap((page) => brokenLinks(page, pages).map((link) => `${page.name}: ${link}`))
  expect(broken).toEqual([])
})
