/**
 * JavaScript with three additions: a dot where a value may begin is the record, a statement may be a function
 * without a name, and a last statement that parses as an object literal is one.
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
import { DOT } from './tree.ts'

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
  parseExpression(): AnyNode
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

const NAME_START = /^[\p{ID_Start}$_\\]/u

class StageParser extends (Parser as unknown as typeof ParserInternals) {
  override parseExprAtom(...rest: unknown[]): AnyNode {
    if (this.type !== tokTypes.dot) return super.parseExprAtom(...rest)
    const following = this.input.slice(this.end, this.end + 2)
    if (following.startsWith('.')) this.raise(this.start, 'Unexpected token')
    const record = Object.assign(this.startNode(), { name: DOT })
    // The dot of `.a` is left in place, so that acorn reads it as a member of the record.
    if (following.charCodeAt(0) !== 0x20 && NAME_START.test(following))
      return this.finishNodeAt(record, 'Identifier', this.start)
    this.next()
    return this.finishNodeAt(record, 'Identifier', record.start + 1)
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
      objectFault = error as SyntaxFault
      return false
    }
  }
}

export type SyntaxFault = SyntaxError & { pos: number }

/** Why the latest `{` did not begin an object literal. */
let objectFault: SyntaxFault | undefined

/** Throws acorn's `SyntaxFault`. */
export function parseText(text: string): { program: Program; comments: Comment[] } {
  const comments: Comment[] = []
  objectFault = undefined
  try {
    return { program: new StageParser({ ...OPTIONS, onComment: comments }, text).parse(), comments }
  } catch (error) {
    // Of two failed readings, the one that got further is the one that was meant.
    const asObject = objectFault as SyntaxFault | undefined
    throw asObject && asObject.pos > (error as SyntaxFault).pos ? asObject : error
  }
}
