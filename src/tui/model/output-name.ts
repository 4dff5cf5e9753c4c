import type { Pipeline } from '../../engine/model/pipeline.ts'

/** The file that the command would write. The preview writes none, but takes its format. */
export function outputNameOf({ options, inputs }: Pipeline): string | undefined {
  return options.inPlace || options.diff || options.keepLayout ? inputs[0] : options.output
}
