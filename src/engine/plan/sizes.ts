/** In bytes. Tests make these small, to reach every path with little input. */
export interface Sizes {
  /** One read on the plain path, with which every run begins. */
  readonly plainBlock: number
  /** At most the kernel's `LARGEST_BLOCK`. */
  readonly tunedBlock: number
  /** The input that pays for loading the kernel. */
  readonly tunedFrom: number
  /** The least input that can pay for starting threads. */
  readonly threadsFrom: number
}

export const SIZES: Sizes = {
  plainBlock: 64 * 1024,
  tunedBlock: 512 * 1024,
  tunedFrom: 64 * 1024,
  threadsFrom: 24 * 1024 * 1024,
}
