/** Random records, and random texts that use them in every way that the analysis tells apart. */
import fc from 'fast-check'

const key = fc.constantFrom('a', 'b', 'c')
const scalar = fc.constantFrom(0, 1, 2.5, '', 'a', 'b', '07', '1.50', 'constructor', true, null)
const objectOf = (value) =>
  fc.dictionary(fc.oneof(key, key, fc.constantFrom('d', 'length')), value, {
    noNullPrototype: true,
    size: 'medium',
    maxKeys: 6,
  })
const inner = fc.oneof(scalar, fc.array(scalar, { maxLength: 3 }), objectOf(scalar))
export const record = objectOf(
  fc.oneof(inner, objectOf(inner), objectOf(inner), fc.array(objectOf(scalar), { maxLength: 2 })),
)

/** One of the templates, with each `<name>` in it replaced by a value of `parts[name]`. */
function filled(templates, parts) {
  const fill = (template) => {
    const pieces = template.split(/<(\w+)>/)
    return fc
      .tuple(...pieces.map((piece, index) => (index % 2 ? parts(piece) : fc.constant(piece))))
      .map((all) => all.join(''))
  }
  return fc.oneof(...templates.map(fill))
}

/** In these texts `§` is the record and `¶` a step below it, so that one text can be spelt in several ways. */
const grammar = fc.letrec((tie) => {
  const some = (...templates) => filled(templates, tie)
  const mostlyFields = (other) =>
    fc.oneof({ maxDepth: 2, depthIdentifier: 'text' }, tie('field'), tie('field'), other)
  return {
    key,
    field: some('§¶<key>', '§¶<key>', '§¶<key>¶<key>', '§¶<key>¶<key>¶<key>'),
    value: mostlyFields(
      some(
        '1',
        '"a"',
        'undefined',
        '§',
        '§¶length',
        '§¶<key>¶length',
        '§¶constructor¶name',
        '§¶[<value>]',
        '<field>¶[0]',
        '<field>¶[<value>]',
        '(<value> + <value>)',
        '(<value> === <value>)',
        '(<value> * <value>)',
        '(<value> > <value>)',
        '(<value> == 1)',
        '(-<value>)',
        'Math.max(<value>, <value>)',
        '(<value> ?? <value>)',
        '(<value> && <value>)',
        '(!<value>)',
        '(typeof <value>)',
        '(<value> ? <value> : <value>)',
        '(<value>, <value>)',
        '`${<value>}`',
        '("a" in <field>)',
        '("d" in §)',
        '[<value>, <value>]',
        '[...[<value>]]',
        '({p: <value>, q: <value>})',
        '({...<value>})',
        '({...§, <key>: <value>})',
        '({<key>: <value>, ...§})',
        '({...§, <key>: 1}).<key>',
        '(<value>).<key>',
        'Object.keys(<value> ?? {})',
        'JSON.stringify(<value>)',
        '<field>¶toString()',
        '<field>¶map(e => [e, <value>])',
        '<field>¶map((e, i, all) => <item>)',
        '<field>¶filter((e, i, all) => <item>)¶length',
        '<field>¶filter((e, i, all) => <item>)',
        '<field>¶find((e, i, all) => <item>)¶<key>',
        '<field>¶reduce((t, e, i, all) => [t, <item>], <value>)',
        '<field>¶reduce((t, e) => [t, e?.<key>])',
        '<field>¶at(-1)¶<key>',
        '<field>¶[0]¶<key>',
        '<field>¶push(1)',
        '<field>¶slice().reverse()',
        '[<value>].map(e => e?.<key>)',
        'size(<value>)',
        'select(<value>)',
        'select(e => e.<key>)',
        '(e => e?.<key>)(<value>)',
        '(e => e)(<value>)',
        '(({<key>: e = <value>}) => e)(<value> ?? {})',
        '(({<key>: e, ...more}) => more)(§)',
        '((...all) => all[1])(<value>, <value>)',
        'outside(<value>)',
        'outside(e => <value>)',
      ),
    ),
    item: some(
      'e?.<key>',
      'e.<key>',
      '[e.<key>, e.<key>]',
      'e',
      'e?.length',
      'all',
      'all[0]?.<key>',
      '<value>',
    ),
    moved: fc.oneof({ maxDepth: 2 }, tie('field'), some('[<moved>, <moved>]', '({q: <moved>, p: <moved>})')),
    statement: some(
      '<value>;',
      'v = <value>;',
      'if (<value>) v = <value>;',
      'r.<key> = <value>;',
      'r.<key> = <value>;',
      'delete r.<key>;',
      'if (<value>) r.<key> = 1;',
      'copy.<key> = <value>;',
      'delete copy.<key>;',
      'if (<value>) delete copy.<key>;',
      'if (<value>) return <result>;',
      'for (const e of [<value>]) v = e;',
      'for (const e of <field>) v = e?.<key>;',
      'try { <value> } catch { v = 1 }',
      'r.<key>.<key> = 1;',
      'r.<key>.<key> = <value>;',
      'for (const e of Object.values(r.<key>)) e.<key> = 1;',
      'if (k?.<key>) k.<key> = <value>;',
    ),
    result: fc.oneof(
      fc.constantFrom('r', 'r', 'copy', 'copy', 'v', 'k', 'k?.a', '({...copy, d: k})'),
      tie('value'),
    ),
    edit: some(
      '§¶<key> = <value>',
      '§¶<key> = <value>',
      'delete §¶<key>',
      '<field> = <value>',
      '<field> += 1',
      '<field> ??= 1',
      'delete <field>',
      '<field>[] = <value>',
      '<field>[].<key> = 1',
      '<field>¶forEach(e => { e.<key> = <value> })',
    ),
    body: some(
      'const k = <value>, copy = {...r}; let v; <statement> return <result>',
      'const {<key>: k, ...copy} = r; let v; <statement> <statement> return <result>',
    ),
    edits: some('<edit>', '<edit>; <edit>', 'if (<value>) <edit>', '<edit>; <value>'),
  }
})

export const { value: expression } = grammar

export const asShorthand = (text) =>
  text.replaceAll('§¶', '.').replaceAll('¶[', '[').replaceAll('¶', '.').replaceAll('§', 'x')
export const asFunctionBody = (text) => text.replaceAll('¶', '?.').replaceAll('§', 'r')
const asStrictBody = (text) => text.replaceAll('¶[', '[').replaceAll('¶', '.').replaceAll('§', 'r')

export const stageText = fc.oneof(
  fc.oneof(grammar.value, grammar.moved, grammar.edits, grammar.edits).map(asShorthand),
  fc.oneof(grammar.value, grammar.moved).map((text) => `r => ${asStrictBody(text)}`),
  grammar.body.map((text) => `r => { ${asFunctionBody(text)} }`),
)
