/**
 * Prints a script as plain JavaScript. A node that no rule takes is its own text with its children printed in
 * place, so V8's messages still quote what the user wrote. Keys and names from the text are never pasted into
 * code unless the parser took them as names; all others pass through `JSON.stringify`.
 */
import type { AnyNode } from 'acorn'
import { RUNTIME } from '../runtime/runtime.ts'
import type { Lookup } from '../text/lookup.ts'
import type { Script } from '../text/script.ts'
import { spliced } from '../text/tree.ts'
import type { Judges } from '../warnings/judges.ts'
import { labelled } from './labels.ts'

/** Gives the code for a node, or nothing if it leaves the node to the next rule. */
export type Rule = (node: AnyNode, rewriter: Rewriter) => string | undefined

export interface RewriterSetup {
  readonly script: Script
  readonly lookup: Lookup
  readonly rules: readonly Rule[]
  readonly judges: Judges
  readonly lossy: boolean
  isGlobalVariable(name: string): boolean
}

export class Rewriter {
  readonly setup: RewriterSetup
  readonly script: Script
  readonly lookup: Lookup
  /** The name of the parameter that holds the record. */
  readonly record: string
  /** Declarations that go before the code and are evaluated once. */
  readonly preamble: string[] = []
  #temporaries: string[] = []
  #count = 0

  constructor(setup: RewriterSetup) {
    this.setup = setup
    this.script = setup.script
    this.lookup = setup.lookup
    const isAvailable = (name: string): boolean =>
      this.script.nodes.every(
        (node) =>
          node.type !== 'Identifier' ||
          node.name !== name ||
          (!this.script.bindingOf(node) && (!this.script.isFree(node) || this.isRecord(node))),
      )
    this.record = ['x', 'record'].find(isAvailable) ?? this.freshName('record')
  }

  print(node: AnyNode): string {
    const code = this.#printByRules(node)
    const judging = this.setup.judges.ofValue(node)
    return judging ? `${this.hoist(`(a) => (${judging}a)`, this.script.textOf(node))}(${code})` : code
  }

  #printByRules(node: AnyNode): string {
    for (const rule of this.setup.rules) {
      const code = rule(node, this)
      if (code !== undefined) return code
    }
    return this.splice(node)
  }

  /** As an operand or an argument, whatever operators it holds. */
  value(node: AnyNode): string {
    return node.type === 'Identifier' || node.type === 'Literal' ? this.print(node) : `(${this.print(node)})`
  }

  splice(node: AnyNode, printChild = (child: AnyNode): string => this.print(child)): string {
    return spliced(this.script.text, node, printChild)
  }

  isRecord(node: AnyNode): boolean {
    return this.lookup.isRecord(this.script, node)
  }

  /** `label` is what messages say in its place. */
  freshName(label?: string): string {
    const name = `${RUNTIME}${++this.#count}`
    return label === undefined ? name : labelled(name, label)
  }

  /** A variable of the function being printed, so that recursion and `await` cannot disturb it. */
  temporary(label?: string): string {
    const name = this.freshName(label)
    this.#temporaries.push(name)
    return name
  }

  /** Prints a function's statements, and declares the temporaries that they asked for. */
  body(printStatements: () => string): string {
    const outer = this.#temporaries
    this.#temporaries = []
    const statements = printStatements()
    // At the end, since a "use strict" must stay first.
    const declaration = this.#temporaries.length > 0 ? `\nvar ${this.#temporaries.join(', ')}` : ''
    this.#temporaries = outer
    return `{${statements}${declaration}\n}`
  }

  /** A function for one place in the code. V8 then sees only that place's types, and inlines it. */
  hoist(code: string, label?: string): string {
    const name = this.freshName(label)
    this.preamble.push(`const ${name} = ${code};`)
    return name
  }
}
