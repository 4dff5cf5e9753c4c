// Makes the modules of a bundle run at their first use, so that a start costs the same however many there are.
//
//   // src/a.ts                      var module$1
//   function f() {}            →     function load$1() { function f() {}; return (module$1 = { f }) }
//   // src/b.ts
//   f()                              ;(module$1 ?? load$1()).f()
//
// V8 neither compiles nor caches the inside of a function that has not been called. esbuild gives each top-level name
// of a bundle a spelling that nothing else has, so a use can be known by its spelling alone.
import { parse } from 'acorn'
import { ancestor } from 'acorn-walk'

// Nearly every run needs these, and calls them for each record. So they are reached without the check.
const EAGER = /^src\/engine\/(?:(?:model|system|run|language\/runtime|formats\/lines)\/|values\/[^/]+$)/

// The tuned path has the same need, but only a large input gets past its door. So its modules wait as one.
const TUNED =
  /^\/\/ src\/engine\/tuned\/(?!(?:index|intake|block-reader|unfinished-record|threads\/(?:worker|thread|worth|optimiser|head-start))\.ts).*\n/

/** Puts them under one heading, where the last of them stood. */
function withTunedGathered(code) {
  const parts = code.split(/^(?=\/\/ \S+$)/m)
  const tuned = parts.filter((part) => TUNED.test(part))
  const gathered = `// src/engine/tuned\n${tuned.map((part) => part.replace(TUNED, '')).join('')}`
  const last = parts.findLastIndex((part) => TUNED.test(part))
  return parts.map((part, index) => (index === last ? gathered : TUNED.test(part) ? '' : part)).join('')
}

/** `bundle` is esbuild's output with its comments, in a function. `noted` names an array for the modules' numbers. */
export function withLazyModules(bundle, noted) {
  const code = withTunedGathered(bundle)
  const comments = []
  const program = parse(code, { ecmaVersion: 'latest', onComment: comments })
  const modules = modulesOf(program.body[0].expression.body.body, comments, code)
  const homes = new Map(modules.flatMap((module) => module.names.map((name) => [name, module])))
  const uses = []
  function visit(node, ancestors, isWritten) {
    const module = homes.get(node.name)
    if (module) uses.push({ node, parent: ancestors.at(-2), module, isWritten })
  }
  ancestor(program, {
    Identifier: (node, _, ancestors) => visit(node, ancestors, ancestors.at(-2).type === 'UpdateExpression'),
    VariablePattern: (node, _, ancestors) =>
      visit(node, ancestors, !homes.get(node.name)?.declared.has(node)),
  })

  const outside = uses.filter(({ node, module }) => node.start < module.start || node.start >= module.end)
  const written = new Set(uses.filter(({ isWritten }) => isWritten).map(({ node }) => node.name))
  const edits = modules.flatMap((module, number) => {
    const itsUses = outside.filter((use) => use.module === module)
    const exported = [...new Set(itsUses.map(({ node }) => node.name))]
    // What nothing uses is there for its effect, and a variable that changes cannot be copied out.
    if (!module.mayWait || exported.length === 0 || exported.some((name) => written.has(name))) return []
    const [exports, load] = [`module$${number}`, `load$${number}`]
    return [
      { at: module.start, text: `var ${exports}; function ${load}() { ${noted}.push(${number}); ` },
      { at: module.end, text: `; return ${exports} = { ${exported} } }` },
      ...itsUses.map(({ node, parent }) => ({
        at: node.start,
        text: `${parent.shorthand ? `${node.name}: ` : ''}(${exports} ?? ${load}()).`,
      })),
    ]
  })
  edits.sort((a, b) => a.at - b.at)
  return (
    edits.map(({ at, text }, index) => code.slice(edits[index - 1]?.at ?? 0, at) + text).join('') +
    code.slice(edits.at(-1)?.at ?? 0)
  )
}

/** esbuild heads the statements of each module with its path. */
function modulesOf(statements, comments, code) {
  const headings = comments.filter(
    ({ type, start, value }) => type === 'Line' && code[start - 1] === '\n' && /^ \S+$/.test(value),
  )
  return headings.flatMap(({ value, start }, index) => {
    const own = statements.filter(
      (each) => each.start > start && each.start < (headings[index + 1]?.start ?? Infinity),
    )
    if (own.length === 0) return []
    const path = value.trim()
    const declared = own.flatMap(
      (each) => each.declarations?.flatMap(({ id }) => namesIn(id)) ?? each.id ?? [],
    )
    const onlyDeclares = own.every(({ type }) => type.endsWith('Declaration'))
    return {
      start: own[0].start,
      end: own.at(-1).end,
      declared: new Set(declared),
      names: declared.map(({ name }) => name),
      mayWait: onlyDeclares && path.startsWith('src/') && !EAGER.test(path),
    }
  })
}

function namesIn(pattern) {
  if (pattern?.type === 'Identifier') return [pattern]
  const parts =
    pattern?.properties ??
    pattern?.elements ??
    (pattern ? [pattern.value ?? pattern.left ?? pattern.argument] : [])
  return parts.flatMap(namesIn)
}
