/** The one way in which text from the data or the user enters generated code: as a quoted literal. */
export function literal(text: string): string {
  return JSON.stringify(text)
}

/** A key in an object literal. A plain `__proto__` there would set the prototype. */
export function keyLiteral(key: string): string {
  return key === '__proto__' ? '["__proto__"]' : literal(key)
}

let generated = 0

/** Evaluates `source`, an expression that may use the names in `scope`. */
export function generate<Result>(scope: Record<string, unknown>, source: string): Result {
  const constants = Object.keys(scope).map((name) => `const ${name} = scope.${name};`)
  // V8 shares what it learns among functions of equal text, and then treats their scopes as constant in none.
  const code = `'use strict'; /* ${generated++} */ ${constants.join('')} return ${source}`
  return new Function('scope', code)(scope) as Result
}
