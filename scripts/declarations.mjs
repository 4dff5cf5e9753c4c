// The library's types as one file, which holds its exports and what they refer to, and none of the engine's insides.
import path from 'node:path'
import ts from 'typescript'

const ROOT = path.join(import.meta.dirname, '..')
const SOURCE = path.join(ROOT, 'src')

/** A program made of the declarations that TypeScript emits for the library. */
function declarationProgram() {
  const { config } = ts.readConfigFile(path.join(ROOT, 'tsconfig.json'), ts.sys.readFile)
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT)
  const emitting = { ...options, noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true }
  const entry = path.join(SOURCE, 'engine/index.ts')
  const sources = ts.createProgram([entry], emitting)

  const host = ts.createCompilerHost(options)
  host.getSourceFile = (name, settings) => {
    const file = sources.getSourceFile(name)
    if (!isOurs(file)) return file
    let text
    sources.emit(file, (_name, declarations) => (text = declarations))
    return ts.createSourceFile(name, text, settings, true)
  }
  const program = ts.createProgram([entry], options, host)
  return { checker: program.getTypeChecker(), entry: program.getSourceFile(entry) }
}

const isOurs = (file) => file !== undefined && path.resolve(file.fileName).startsWith(SOURCE + path.sep)
const statementOf = (node) => ts.findAncestor(node, (each) => each.parent && ts.isSourceFile(each.parent))

export function libraryDeclarations() {
  const { checker, entry } = declarationProgram()
  const targetOf = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
  const imports = new Set()
  const symbols = new Map()
  const statements = []

  function include(symbol) {
    const known = symbols.get(symbol.name)
    if (known && known !== symbol)
      throw new Error(`Two of the library's public types are named ${symbol.name}`)
    if (known) return
    symbols.set(symbol.name, symbol)
    for (const statement of symbol.declarations.map(statementOf)) {
      statements.push(statement)
      includeReferences(statement)
    }
  }

  function includeReferences(node) {
    if (ts.isImportTypeNode(node)) throw new Error(`Give a name to the inferred type ${node.getText()}`)
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node)
    const declaration = symbol && targetOf(symbol).declarations?.[0]
    if (!declaration) return ts.forEachChild(node, includeReferences)
    if (isOurs(declaration.getSourceFile())) {
      const isTopLevel = ts.isSourceFile(declaration.parent) || ts.isVariableDeclaration(declaration)
      if (isTopLevel) include(targetOf(symbol))
    } else if (ts.isImportSpecifier(symbol.declarations[0])) {
      imports.add(
        `import type { ${node.text} } from ${statementOf(symbol.declarations[0]).moduleSpecifier.getText()};`,
      )
    }
  }

  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(entry))
  for (const symbol of exported) include(targetOf(symbol))

  const printed = statements.map((statement) => {
    const comment = ts.getJSDocCommentsAndTags(statement).at(-1)?.getText()
    return [comment, statement.getText().replace(/^export /, '')].filter(Boolean).join('\n')
  })
  const names = exported.map((symbol) => {
    const { name, flags } = targetOf(symbol)
    return `  ${flags & ts.SymbolFlags.Value ? '' : 'type '}${name === symbol.name ? name : `${name} as ${symbol.name}`},\n`
  })
  return `${['/// <reference types="node" />', ...imports, ...printed, `export {\n${names.join('')}};`].join('\n\n')}\n`
}
