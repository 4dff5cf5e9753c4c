/**
 * JavaScript with four additions: a dot where a value may begin is the record, a statement may be a function
 * without a name, a last statement that parses as an object literal is one, and `[]` and `..name` are members.
 */
import {
  Parser,
  tokTypes,
  type AnyNode,
  type Comment,
  type Options,
  type Program,
  type TokenType,
} from 'acorn'
import { DOT, type Fan } from './tree.ts'

/** The part of acorn's parser that plugins build on. The package does not declare it. */
declare class ParserInternals {
  constructor(options: Options, input: string, start?: number)
  input: string
  type: TokenType
  start: number
  end: number
  parse(): Program
  next(): void
  nextToken(): void
  eat(type: TokenType): boolean
  raise(offset: number, message: string): never
  startNode(): AnyNode
  finishNodeAt(node: AnyNode, type: string, end: number): AnyNode
  startNodeAt(start: number): AnyNode
  parseExpression(): AnyNode
  parseSubscript(base: AnyNode, start: number, ...rest: unknown[]): AnyNode
  parseExprAtom(...rest: unknown[]): AnyNode
  parseStatement(context: unknown, topLevel?: boolean, exported?: unknown): AnyNode
  parseExpressionStatement(node: AnyNode, expression: AnyNode): AnyNode
}

const OPTIONS: Options = {
  ecmaVersion: 'latest',
  allowAwaitOutsideFunction: true,
  allowReturnOutsideFunction: true,
  preserveParens: true,
}

// Looser than \p{ID_Start}, which takes a millisecond to compile. acorn checks the name itself.
const NAME_START = /^(?!\s)[a-zA-Z$_\\\x80-\uffff]/

class StageParser extends (Parser as unknown as typeof ParserInternals) {
  /** Why the latest `{` did not begin an object literal. */
  objectFault: SyntaxFault | undefined

  override parseExprAtom(...rest: unknown[]): AnyNode {
    if (this.type !== tokTypes.dot) return super.parseExprAtom(...rest)
    const following = this.input.charAt(this.end)
    const record = Object.assign(this.startNode(), { name: DOT })
    // The dot of `.a` is left in place, so that acorn reads it as a member of the record.
    if (following === '.' || NAME_START.test(following))
      return this.finishNodeAt(record, 'Identifier', this.start)
    this.next()
    return this.finishNodeAt(record, 'Identifier', record.start + 1)
  }

  override parseSubscript(base: AnyNode, start: number, ...rest: unknown[]): AnyNode {
    let offset = this.start
    const descends = this.type === tokTypes.dot && this.input[this.end] === '.'
    if (descends) {
      this.next()
      if (this.input[this.end] === '[') this.next()
      else if (!NAME_START.test(this.input.charAt(this.end))) this.raise(offset, 'Unexpected token')
    }
    const each = this.type === tokTypes.bracketL && /^\s*\]/.test(this.input.slice(this.end, this.end + 40))
    if (!each && !descends) return super.parseSubscript(base, start, ...rest)
    if (!each)
      return Object.assign(super.parseSubscript(base, start, ...rest), {
        fan: { each, descends, offset } satisfies Fan,
      })
    this.next()
    if (!descends) offset = this.start
    const { end } = this
    const property = this.finishNodeAt(
      Object.assign(this.startNode(), { value: null, raw: '' }),
      'Literal',
      this.start,
    )
    this.next()
    const fan: Fan = { each, descends, offset }
    const member = Object.assign(this.startNodeAt(start), { object: base, property, computed: true, fan })
    return this.finishNodeAt(member, 'MemberExpression', end)
  }

  override parseStatement(context: unknown, topLevel?: boolean, exported?: unknown): AnyNode {
    if (topLevel && this.isLastExpression())
      return this.parseExpressionStatement(this.startNode(), this.parseExpression())
    return super.parseStatement(context, topLevel, exported)
  }

  /** Only asked where JavaScript would begin a block or a declaration. */
  private isLastExpression(): boolean {
    if (/^(?:async\s+)?function[\s*]*\(/.test(this.input.slice(this.start, this.start + 40))) return true
    if (this.type !== tokTypes.braceL) return false
    const trial = new StageParser(OPTIONS, this.input, this.start)
    try {
      trial.nextToken()
      trial.parseExpression()
      trial.eat(tokTypes.semi)
      return trial.type === tokTypes.eof
    } catch (error) {
      this.objectFault = error as SyntaxFault
      return false
    }
  }
}

export type SyntaxFault = SyntaxError & { pos: number }

/** Throws acorn's `SyntaxFault`. */
export function parseText(text: string): { program: Program; comments: Comment[] } {
  const comments: Comment[] = []
  const parser = new StageParser({ ...OPTIONS, onComment: comments }, text)
  try {
    return { program: parser.parse(), comments }
  } catch (error) {
    // Of two failed readings, the one that got further is the one that was meant.
    const asObject = parser.objectFault
    throw asObject && asObject.pos > (error as SyntaxFault).pos ? asObject : error
  }
}
