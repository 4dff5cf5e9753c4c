/** AssemblyScript for `../block-kernel.ts`, which leaves 32 bytes of slack behind whatever is read or written. */
export { packSnappy, unpackSnappy } from './snappy'
export { xxh64 } from './xxh64'

export function firstFree(): usize {
  return __heap_base
}
