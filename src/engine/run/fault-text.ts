import type { Fault, PlacedWarning } from './run-types.ts'

const LONGEST_STAGE_TEXT = 80

/** Where a bad record is and what is wrong with it. Control characters are not yet escaped. */
export function describeFault({ file, line, stage, message }: Fault): string {
  const place = line === 0 ? '' : file === '-' ? `line ${line}: ` : `${file}, line ${line}: `
  return place + (stage ? `stage ${stage.number} (${abridge(stage.text)}): ` : '') + message
}

export function describeWarning({ file = '-', stage, message }: PlacedWarning): string {
  return `warning: ${file === '-' ? '' : `${file}: `}${stage ? `stage ${stage.number}: ` : ''}${message}`
}

function abridge(text: string): string {
  const characters = [...text.trim().replace(/\s+/g, (space) => (/[\r\n]/.test(space) ? ' ' : space))]
  if (characters.length > LONGEST_STAGE_TEXT) characters.splice(LONGEST_STAGE_TEXT - 1, Infinity, '…')
  return characters.join('')
}
