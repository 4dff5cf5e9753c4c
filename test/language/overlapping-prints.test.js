import { expect, test } from 'vitest'
import { pxi } from '../support/command.js'

test.each(['1', '3'])('prints keep their turn, and none follows head, at --concurrency %s', (concurrency) => {
  const stage = `async x => {
    console.log('a', x)
    await new Promise((resolve) => setTimeout(resolve, 60 - x * 10))
    console.error('b', x)
    return x
  }`
  const result = pxi([stage, 'head', '2', '--concurrency', concurrency], { stdin: '1\n2\n3\n4\n5\n' })
  expect(result).toMatchObject({ stdout: 'a 1\n1\na 2\n2\n', stderr: 'b 1\nb 2\n', status: 0 })
})
