/** Puts the field that was meant in the place of a misspelt one. */
import type { Stage } from '../../engine/model/pipeline.ts'
import type { Fix } from '../../engine/model/watch.ts'
import { fieldText, listedFieldText } from '../../engine/paths/field-text.ts'

type Slip = NonNullable<Fix['field']>

/** A string, a regular expression, or a chain of members with the name or bracket that it hangs on. */
const PIECE =
  /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|(?<![\w$)\]]\s*)\/(?:[^/\\]|\\.)+\/|([\w$]*|[)\]?])((?:\.[\w$]+|\.?\["(?:[^"\\]|\\.)*"\])+)/g
const PARAMETER = /^\s*\(?([\w$]+)\)?\s*=>/

/** Nothing if the stage does not spell the field out. */
export function respelled(stage: Stage, slip: Slip): Stage | undefined {
  const args = stage.args.map((arg) =>
    typeof arg === 'string' ? (slip.listed ? inList : inCode)(arg, slip) : arg,
  )
  return args.some((arg, at) => arg !== stage.args[at]) ? { ...stage, args } : undefined
}

function inCode(code: string, slip: Slip): string {
  const record = PARAMETER.exec(code)?.[1] ?? ''
  const [old, meant] = [slip.old, slip.new].map((path) =>
    record === '' ? fieldText(path) : fieldText(path).replace(/^\.\[/, '['),
  )
  return code.replace(PIECE, (piece, root?: string, chain = '') => {
    const rest: string = chain.slice(old.length)
    return root === record && chain.startsWith(old) && !/^[\w$]/.test(rest) ? root + meant + rest : piece
  })
}

function inList(list: string, slip: Slip): string {
  if (slip.new.some((key) => key === '' || key !== key.trim())) return list
  // The quotes are for a shell.
  const [old, meant] = [slip.old, slip.new].map((path) => listedFieldText(path).replace(/^'(.*)'$/s, '$1'))
  return list.replace(/(?:[^,=\\]|\\.)+/g, (name) =>
    name.trim() === old ? name.replace(old, () => meant) : name,
  )
}
