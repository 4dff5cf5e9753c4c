/**
 * The V8 of Node 20 optimises a function after a few hundred calls, so in a long run also those that are called only
 * once a block. That gains nothing, and takes a core from the threads for about a tenth of the time. So it is made as
 * patient as later versions are, once the code for each record has had its turn.
 *
 * Under another flag V8 refuses all code caches. So it is set only while every worker is up.
 */
const USUAL_BUDGET = 67_584
const PATIENT_BUDGET = 600_000

let maySetFlags = false
let wasPatient = false

/** Flags hold for the whole process, so a library must leave them alone. */
export function allowFlags(): void {
  maySetFlags = process.versions.v8.startsWith('11.3.')
  // The launcher may save a cache at the exit.
  process.prependListener('exit', () => setPatience(false))
}

export function setPatience(isPatient: boolean): void {
  if (!maySetFlags || isPatient === wasPatient) return
  wasPatient = isPatient
  const budget = isPatient ? PATIENT_BUDGET : USUAL_BUDGET
  process.getBuiltinModule('node:v8').setFlagsFromString(`--interrupt-budget=${budget}`)
}
