import fc from 'fast-check'

// Fixed, so that a failure repeats. PXI_SEED and PXI_RUNS search further.
fc.configureGlobal({
  seed: Number(process.env.PXI_SEED ?? 20_261_224),
  numRuns: Number(process.env.PXI_RUNS ?? 100),
})
