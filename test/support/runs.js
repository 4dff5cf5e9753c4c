import fc from 'fast-check'

/** For a property that is much cheaper or dearer than most. It still grows with PXI_RUNS. */
export const runsTimes = (factor) => ({ numRuns: Math.ceil(fc.readConfigureGlobal().numRuns * factor) })
